"""Finds a robot that `simkiln serve` runs, sets its gains, drives it to a pose and reads that pose back.

pip install pyzmq
simkiln serve fixtures/arm/urdf/arm.urdf --fix-base &
python zmq_client.py
"""

import json
import struct

import zmq

GAINS = {"kp": 2000, "kv": 100, "torque_limit": 500}


def connect(kind, endpoint, topic=None):
    socket = zmq.Context.instance().socket(kind)
    socket.linger, socket.rcvtimeo = 0, 20_000
    socket.connect(endpoint)
    if topic is not None:
        socket.subscribe(topic)
    return socket


def discover(endpoint="tcp://127.0.0.1:5557"):
    with connect(zmq.SUB, endpoint, "") as info:
        return json.loads(info.recv())


def drive(robot, pose, state="tcp://127.0.0.1:5555", control="tcp://127.0.0.1:5556", messages=50_000):
    """Returns the positions of the joints once they are at rest near the pose, or after so many messages."""
    name, ids = robot["robot"], dict(zip(robot["names"], robot["ids"], strict=True))
    command = struct.pack("<I", len(pose)) + b"".join(struct.pack("<If", ids[j], value) for j, value in pose.items())
    positions, speeds = {}, {}
    with connect(zmq.SUB, state, f"{name}/joint/") as states, connect(zmq.PUB, control) as commands:
        for count in range(messages):
            # What is sent before the connection stands is lost, so it is sent again.
            if count % 200 == 0:
                commands.send_multipart(
                    [f"{name}/set_gains ".encode(), json.dumps(dict.fromkeys(pose, GAINS)).encode()]
                )
                commands.send_multipart([f"{name}/control ".encode(), command])
            topic, payload = states.recv_multipart()
            joint = topic.decode().removeprefix(f"{name}/joint/")
            _, positions[joint], speeds[joint], _ = struct.unpack("<Ifff", payload)
            if all(j in positions and abs(positions[j] - pose[j]) < 0.02 and abs(speeds[j]) < 1e-3 for j in pose):
                break
    return positions


if __name__ == "__main__":
    found = discover()
    print(found["robot"], drive(found, dict.fromkeys(found["names"][:3], 0.5)))
