"""What a value can be over a whole range of sizes, found exactly and never by sampling. Proofs rest on this."""
