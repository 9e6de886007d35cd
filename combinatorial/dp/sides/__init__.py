"""What a drawing of the network in the plane says about two node-disjoint paths."""
