"""The formats of topologies and site lists."""

from netcachesim.readers.networks import edge_list, gml, graphml, sites

FORMATS = (graphml.FORMAT, gml.FORMAT, *sites.FORMATS, *edge_list.FORMATS)
