import sys
from innervate_bridge import Bridge

with Bridge(port=int(sys.argv[1])) as bridge:
    assert bridge.poll() is None and bridge.receive(0.05) is None
    bridge.send("größer")
    print(bridge.receive() == "größer!")
    bridge.send("left")
    while (line := bridge.poll()) is None:
        pass
    print(line)
