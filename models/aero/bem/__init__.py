"""Blade-element momentum (BEM) theory."""
