"""A small valid file in each format, for the tests and the fuzzer to damage."""

import json
import struct

import pandas as pd

from tests.readers import writers

TABLES = {
    "header": 'time_ms,id,size,user\n1,"a,b",10,u\n2.5,c,20,v\n2,c,20,u\n',
    "bare": "1 a 10\n2 b 20\n3 a 10\n",
    "dates": "date;time;url\n13/01/2024;10:00:01;a\n14/01/2024;10:00:02,5;b\n",
    "iso": "2024-01-01T10:00:00Z,a\n2024-01-02T10:00:00+01:00,b\n",
    "months": 'Our log\n\ntime|file|size\n-|-|kB\n"Mar 31, 2024 1:00 PM"|a|1.234,5\n1 Apr 24|b|0\n',
    "nanoseconds": "# time_ns\tkey\n1700000000000000001\t7\n1700000000000000003\t8\n",
    "serial": "req_id,object\n1,a\n2,b\n",
    "ratings": "1::01::5::100\n2::02::4::90\n",
    "ids": "b\n10\na\n10\n",
    "webcachesim": "1 7 10 0\n2 8 20 0\n3 7 10 1\n",
}
RECORDS = {
    "oracle": b"".join(struct.pack("<IQIq", time, time % 3, 9, -1) for time in range(6)),
    "log": writers.log_line(0, "/a") + writers.log_line(1, "/a", 5, 206) + writers.log_line(2, "/b", 9),
    "virtual host": "h:80 " + writers.log_line(0, "/a", end=' "-" "b"') + writers.log_line(1, "/a", "-", 304),
    "parquet": writers.as_parquet(
        pd.DataFrame({"time": [1, 2], "id": ["a", "b"], "size": 3.0}), compression=None
    ),
}
PACKED = {name: pack(b"1,a\n2,b\n") for name, pack in writers.PACKINGS.items()} | {
    encoding: "time\tid\r\n1\tПривет мир\r\n2\tb\r\n".encode(encoding)
    for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1251")
}
BANDWIDTH = {
    "mahimahi": "0\n1\n1\n5\n12\n",
    "rates": "# time rate_kbps\n0 1,5\n1,5 2\n3 0\n",
    "bare rates": "0.5 1.5\n1.5 2.5\n3 0.25\n",
    "durations": "duration_ms,Mbps\n500,5\n250,6\n",
    "intervals": "start,end,Mbps\n0,1,5\n1,2.5,6\n4,5,0\n",
    "dated intervals": "start_dl,end_dl,download (MB/s)\n2024-01-01 10:00:00,2024-01-01 10:00:05,5\n",
    "g-nettrack": "Timestamp,NetworkMode,DL_bitrate,State\n1,5G,7,D\n2,5G,-,I\n3,5G,9,D\n",
    "sabre": writers.sabre([(500, 10), (1000, 0)]),
    "iperf3": writers.iperf3([(500, 10), (1000, 0)], stream=True),
}
LATENCY = {
    "ping": writers.unix_ping([10, None, 30]) + ", 33% packet loss, time 400ms",
    "stamped": writers.unix_ping([10, 20, None, 5], stamped=True),
    "macOS": "23:59:59.5 64 bytes from h: icmp_seq=0 ttl=9 time=1.5 ms\nRequest timeout for icmp_seq 1\n",
    "windows": writers.windows_ping([10, None, 5], stamped=True),
    "round trips": "time;rtt_ms\n0;1,5\n1;lost\n1;3\n",
    "atlas": json.dumps([writers.atlas_result(0, 1.5, None), writers.atlas_result(9, 2)]),
    "matrix": "rtt_ms,a,b,c\na,0,1,2\nb,3,0,\nc,4.5,6,0\n",
    "numbered matrix": "ms\t0\t1\t2\n0\t0\t1\t2\n1\t3\t0\t4\n2\t5\t6\t0\n",
}
SITES = {
    "sites": "name;lat;lon\na;1,5;2,5\na;-3;4\nb;;\n",
    "bare sites": "a,1.5,100.5\nb,2.5,101.5\n",
    "opencellid": "GSM,1,2,3,4,,5.5,6.5,7\nLTE,1,2,3,5,,5.5,6.5,7\n",
}
TOPOLOGIES = {
    "gml": 'graph [ directed 1 delay_unit "ms"\nnode [ id 0 label "a&#252;" lat 1.5 lon 2 ]\n'
    'node [ id 1 lat 2 lon 3 ]\nedge [ source 0 target 1 delay 2.5 rate "1 Gb/s" dist 9 ] ]',
    "graphml": '<?xml version="1.0"?><graphml><key id="d" for="edge" attr.name="delay_ms">'
    '<default>1</default></key>\n<graph edgedefault="directed"><node id="a"><data key="lat">1</data>'
    '<data key="lon">2</data></node><node id="b"/>\n<edge source="a" target="b"><data key="d">2.5</data>'
    "</edge></graph></graphml>",
    "rocketfuel": "a b 2\nb a 3\nb c 1.5\n",
    "edge list": "source,target,delay_ms,rate,length_km\na,b,2.5,1 Gb/s,3\nb,c,,5 Mb/s,4\n",
}


def as_bytes(sample):
    return sample.encode() if isinstance(sample, str) else sample
