"""A WMS on loopback that paints all green: python mock_wms.py MOST_PIXELS MOST_REQUESTS. It prints its port."""

import struct
import sys
import zlib
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import count
from urllib.parse import parse_qsl, urlsplit

CAPABILITIES = """<WMS_Capabilities version="1.3.0" xmlns:xlink="http://www.w3.org/1999/xlink">
<Service><Name>WMS</Name></Service><Capability><Request><GetMap><Format>image/png</Format><DCPType><HTTP><Get>
<OnlineResource xlink:href="http://127.0.0.1:{port}/wms?"/></Get></HTTP></DCPType></GetMap></Request>
<Layer><Name>sol</Name><Title>Sol</Title><CRS>EPSG:2154</CRS>
<BoundingBox CRS="EPSG:2154" minx="0" miny="6000000" maxx="1300000" maxy="7200000"/></Layer></Capability>
</WMS_Capabilities>"""
REFUSAL = (
    b'<ServiceExceptionReport version="1.3.0"><ServiceException>Refused</ServiceException></ServiceExceptionReport>'
)
requests = count(1)


def png(width, height):
    chunks = (
        (b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0)),
        (b"IDAT", zlib.compress((b"\0" + b"\0\xa0\0" * width) * height, 1)),
        (b"IEND", b""),
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data)) for kind, data in chunks
    )


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        query = {key.upper(): value for key, value in parse_qsl(urlsplit(self.path).query)}
        kind, body = "text/xml", CAPABILITIES.format(port=self.server.server_port).encode()
        if query.get("REQUEST") == "GetMap":
            size = int(query["WIDTH"]), int(query["HEIGHT"])
            is_served = max(size) <= int(sys.argv[1]) and next(requests) <= int(sys.argv[2])
            kind, body = ("image/png", png(*size)) if is_served else ("text/xml", REFUSAL)
        self.send_response(200)
        self.send_header("Content-Type", kind)
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Cache-Control", "no-store")
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        return


if __name__ == "__main__":
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    print(server.server_port, flush=True)
    server.serve_forever()
