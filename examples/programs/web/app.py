from flask import request

import tools


def ping():
    host = request.args["host"]
    tools.run(["ping", host])
