"""The live page of `microsim explore`."""
