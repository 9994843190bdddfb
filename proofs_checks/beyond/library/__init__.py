"""Claims that the library's models and algorithms are the paper's. Simulations rely on them."""
