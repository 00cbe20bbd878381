"""The same counts modulo primes, as machine code. Only costly counts import this."""
