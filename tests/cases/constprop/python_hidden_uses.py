# test: constprop
import typing


def call_in_an_annotation():
    def option(text):
        return text  # expect: text is unknown

    def command(level: typing.Annotated[int, option("b")]):
        pass

    return option("a"), command


def class_in_an_annotation():
    class Mailer:
        def send(self, to):
            return to  # expect: to is unknown

    def handler(mailer: Mailer):
        pass

    Mailer().send("amy")
    typing.get_type_hints(handler)["mailer"]().send("bob")


def keys_of_a_spread_mapping():
    class Lazy:
        def keys(self):
            self.loads = 1
            return []

    lazy = Lazy()
    lazy.loads = 0
    print({**lazy})
    return lazy.loads  # expect: lazy.loads is unknown


def result_of_a_generator():
    def give(value):
        return value
        yield

    box = [0]
    try:
        next(give(box))
    except StopIteration as stop:
        stop.value[0] = 1
    return box[0]  # expect: box[0] is unknown
