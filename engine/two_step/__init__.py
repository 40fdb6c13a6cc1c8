"""The drivetrain analysis that the result of a global run drives."""
