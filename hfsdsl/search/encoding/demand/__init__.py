"""What there is to make: `orders` and `stock`, and the first sizes and sequence of the batches."""
