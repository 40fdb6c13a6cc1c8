"""Blade sections: the flow that they meet, their polars, dynamic stall and loads."""
