"""The Orbit Data Messages of CCSDS 502.0-B, as text (KVN) and as XML."""
