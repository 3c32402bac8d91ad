"""What real physics engines make of a stage."""
