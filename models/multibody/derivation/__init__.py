"""The sympy derivation of the multibody kernels. A run never imports it."""
