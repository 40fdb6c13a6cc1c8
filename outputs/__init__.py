"""Result files and their statistics."""
