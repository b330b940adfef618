//! Programs that have very much of one thing.

#[derive(Clone, Copy, Debug)]
pub enum Extreme {
    /// Flags that are all set before any is tested again, so that no path graph can track them all.
    Flags,
    /// Reads of a variable with no value. Each is a finding with a label on the first line.
    Reads,
    /// The numbers in one table, as in a data file.
    Numbers,
    /// Functions that each have a finding and a `luacheck:` comment.
    Comments,
}

impl Extreme {
    pub const ALL: [Extreme; 4] =
        [Extreme::Flags, Extreme::Reads, Extreme::Numbers, Extreme::Comments];

    pub fn extension(self) -> &'static str {
        match self {
            Extreme::Flags => "ms",
            Extreme::Reads | Extreme::Numbers | Extreme::Comments => "lua",
        }
    }

    pub fn program(self, count: usize) -> String {
        let each = |line: fn(usize) -> String| (0..count).map(line).collect::<String>();
        match self {
            Extreme::Flags => {
                each(|n| format!("f{n} = input() == \"y\"; if (f{n}) {{ print(\"(\"); }}\n"))
                    + &each(|n| format!("if (f{n}) {{ print(\")\"); }}\n"))
            }
            Extreme::Reads => format!("local x\n{}", "print(x)\n".repeat(count)),
            Extreme::Numbers => format!("return {{\n{}}}\n", each(|n| format!("{n},\n"))),
            Extreme::Comments => {
                each(|n| format!("function f{n}()\n  -- luacheck: ignore x\n  local x = 1\nend\n"))
            }
        }
    }
}
