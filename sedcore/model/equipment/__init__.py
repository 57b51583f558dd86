"""What stands around the vessel: the feed's dilution, the pump, the rake and the gauges."""
