"""Reads tables of measurements as spreadsheets and loggers save them."""
