"""Mode `hub`: pruned hub labels. It is not from the paper."""
