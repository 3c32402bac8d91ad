"""What a source file means, according to implementations other than ours."""
