import os


def run(words):
    os.system(" ".join(words))
