"""The cells of COREP's market-risk templates. docs/returns.md lists what is assumed."""
