"""pymodbus as a gateway on loopback: unit 7, with 2000 registers in each table.

Each line of input is [table, address, values] to set registers, or [table, address, count] to get them,
or "serve" to start listening.
"""
import asyncio
import json
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.server.async_io import ModbusTcpServer


async def main(port):
    tables = {name: ModbusSequentialDataBlock(0, [0] * 2000) for name in ("input", "holding")}
    unit = ModbusSlaveContext(ir=tables["input"], hr=tables["holding"], zero_mode=True)
    context = ModbusServerContext(slaves={7: unit}, single=False)
    server = ModbusTcpServer(context, address=("127.0.0.1", port), allow_reuse_address=True)
    serving = None
    while line := await asyncio.to_thread(sys.stdin.readline):
        request = json.loads(line)
        if request == "serve":
            serving = asyncio.create_task(server.serve_forever())
            answer = await server.serving
        elif isinstance(request[2], list):
            answer = tables[request[0]].setValues(*request[1:])
        else:
            answer = tables[request[0]].getValues(*request[1:])
        print(json.dumps(answer), flush=True)
    if serving:
        serving.cancel()


asyncio.run(main(int(sys.argv[1])))
