# test folder: check --rule maybe-nil,maybe-unassigned
import argparse

import helpers


class Parser(argparse.ArgumentParser):
    def die(self, message):
        helpers.stop(message)

    def refuse(self, text):
        self.die(f"not a number: {text}")

    def number(self, text):
        try:
            value = int(text)
        except ValueError:
            self.refuse(text)
        return value

    def lenient(self, text):
        try:
            value = int(text)
        except ValueError:
            helpers.warn(text)
        return value  # expect: maybe-unassigned


print(helpers.suffix(input()).lower())  # expect: maybe-nil
