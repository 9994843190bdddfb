"""The library's models and algorithms are the paper's. Simulations rest on these claims."""
