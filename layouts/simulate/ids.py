"""The ids of this feature's components. Scripts find them in `sedcore.ids.simulate`."""
