"""The drivetrain between the hub and the generator."""
