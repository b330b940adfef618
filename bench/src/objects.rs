//! Programs and projects that are full of objects.

use std::fs;
use std::path::Path;

use anyhow::Result;

#[derive(Clone, Copy, Debug)]
pub enum Heap {
    /// Records that are each made, changed and read, which punish a state with every field in it.
    Objects,
    /// Records that each hold the one before, which punish following all that an object reaches.
    Linked,
    /// One table with many fields and functions, which punishes going over them at each store.
    Table,
    /// Classes that each derive from the one before, which punish a list of bases for each.
    Hierarchy,
    /// Python modules in packages of 50, each of which imports two earlier ones.
    Modules,
}

impl Heap {
    pub const ALL: [Heap; 5] =
        [Heap::Objects, Heap::Linked, Heap::Table, Heap::Hierarchy, Heap::Modules];

    /// The smaller of the two sizes that are compared, what it counts, and the workload's extension.
    pub fn small(self) -> (usize, &'static str, &'static str) {
        match self {
            Heap::Objects => (3_000, "objects", "ms"),
            Heap::Linked => (5_000, "links of a chain", "ms"),
            Heap::Table => (3_000, "fields of a table", "lua"),
            Heap::Hierarchy => (500, "levels of classes", "py"),
            Heap::Modules => (300, "files of a project", "project"),
        }
    }

    pub fn write(self, count: usize, path: &Path) -> Result<()> {
        let each = |part: fn(usize) -> String| (1..=count).map(part).collect::<String>();
        let text = match self {
            Heap::Objects => {
                "make = fun(v) { return {x: v; y: 0;}; };\no0 = make(0);\n".to_owned()
                    + &each(|n| {
                        let made =
                            if n % 2 == 0 { format!("make({n})") } else { format!("{{x: {n};}}") };
                        format!("o{n} = {made};\no{n}.y = o{}.x;\nprint(o{n}.x + o{n}.y);\n", n / 2)
                    })
            }
            Heap::Linked => {
                "o0 = {x: 0;};\n".to_owned()
                    + &each(|n| {
                        format!("o{n} = {{x: {n}; next: o{};}};\nprint(o{n}.next.x);\n", n - 1)
                    })
                    + &format!(
                        "at = o{count};\nwhile (!(at == None)) {{ at.y = at.x; at = at.next; }}\n"
                    )
            }
            Heap::Table => {
                "local M = { x0 = 0 }\n".to_owned()
                    + &each(|n| {
                        let half = n / 2;
                        format!(
                            "M.x{n} = {n}\nfunction M.f{n}() return M.x{half} end\nprint(M.f{n}())\n"
                        )
                    })
                    + "return M\n"
            }
            Heap::Hierarchy => ROOT_CLASS.to_owned() + &each(subclass),
            Heap::Modules => return (0..count).try_for_each(|number| write_module(number, path)),
        };
        Ok(fs::write(path, text)?)
    }
}

const ROOT_CLASS: &str = "\
class C0:
    def __init__(self, x):
        self.x = x
    def get(self):
        return self.x
    def step(self):
        return 0
";

fn subclass(n: usize) -> String {
    let base = n - 1;
    format!(
        "\
class C{n}(C{base}):
    def step(self):
        return super().step() + 1
    def only{n}(self):
        return self.get()
print(C{n}({n}).only{n}(), C{n}(0).step())
"
    )
}

fn write_module(number: usize, root: &Path) -> Result<()> {
    let module = |number: usize| format!("p{}.m{number}", number / 50);
    let (previous, far) = (module(number.saturating_sub(1)), module(number / 2));
    let text = if number == 0 {
        format!("{ROOT_CLASS}Item = C0\nLIMIT = 1\ndef work(item):\n    return item.get()\n")
    } else {
        format!(
            "\
import {previous} as previous
from {far} import Item as Base, LIMIT as FAR
LIMIT = FAR + 1
class Item(Base):
    def step(self):
        self.y = LIMIT
        return super().step() + self.get()
def work(item):
    if item.step() > LIMIT:
        return previous.work(previous.Item(LIMIT))
    return item.x
result = work(Item({number}))
"
        )
    };
    let package = root.join(format!("p{}", number / 50));
    fs::create_dir_all(&package)?;
    fs::write(package.join("__init__.py"), "")?;
    Ok(fs::write(package.join(format!("m{number}.py")), text)?)
}
