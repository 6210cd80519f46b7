# filigree-bench, the comparison with rasterization.
