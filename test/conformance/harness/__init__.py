"""Finding assets, running the product on them, and comparing the result with a reference."""
