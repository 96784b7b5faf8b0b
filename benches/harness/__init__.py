"""What the benchmarks peer.py and scale.py are made of. They run on Linux."""
