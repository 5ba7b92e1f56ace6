"""The compiled data plane: the steps of `engine.reference`, in the same order, as machine code."""
