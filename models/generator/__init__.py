"""The generator's models: its torque, its magnetic pull and its air gap."""
