"""An expert in its own process, for clues such as "Initials of Portable Network Graphics".

python examples/redis_worker.py URL
acrosser solve PUZZLE experts.outside.redis.url=URL "experts.outside.redis.experts=[initials]"
"""

import json
import os
import sys

import redis


def answers(text: str) -> dict[str, float]:
    _, cue, name = text.partition("Initials of ")
    return {"".join(word[0] for word in name.split()): 1.0} if cue else {}


server = redis.Redis.from_url(sys.argv[1], password=os.environ.get("ACROSSER_REDIS_PASSWORD"))
inbox = server.pubsub(ignore_subscribe_messages=True)
inbox.subscribe("acrosser:ask:initials")
while True:
    if message := inbox.get_message(timeout=1):
        request = json.loads(message["data"])
        if request["version"] == 1:
            results = [{"id": c["id"], "answers": answers(c["text"]), "confidence": 0.9} for c in request["clues"]]
            reply = {"version": 1, "results": results}
        else:
            reply = {"version": request["version"], "error": "this worker speaks version 1"}
        server.publish(request["reply_to"], json.dumps(reply))
