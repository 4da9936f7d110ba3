"""The linear system that the stream schemes share: coefficients → modes → a layer's response → adding."""
