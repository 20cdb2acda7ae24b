"""From a transition rule to a Markov chain and its behaviour. Knows nothing of machines."""
