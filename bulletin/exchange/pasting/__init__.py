"""The composer's dialog that loads a wagon list or a TAF TSI message into a train."""
