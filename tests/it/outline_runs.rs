//! Holds the outlines that a command prints against runs of random programs. Fling's tests use
//! this file too.

use std::collections::HashSet;
use std::process::Command;

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use semflow::run::{Event, Run, Watcher};
use semflow::{Language, Program, Source};
use serde_json::Value;

use crate::random::{Text, config, input};

struct Outline {
    /// By node: the construct and the position of a statement. The others have none.
    statements: Vec<Option<(String, u32, u32)>>,
    successors: Vec<Vec<usize>>,
}

impl Outline {
    fn read(function: &Value) -> Self {
        let number = |value: &Value| value.as_u64().unwrap() as usize;
        let statement = |node: &Value| {
            let [line, column] = ["line", "column"].map(|key| number(&node["span"][key]) as u32);
            let construct = node["construct"].as_str().unwrap().to_owned();
            (node["role"] == "enter" && node["id"] != 0).then_some((construct, line, column))
        };
        let statements: Vec<_> =
            function["nodes"].as_array().unwrap().iter().map(statement).collect();
        let mut successors = vec![Vec::new(); statements.len()];
        for edge in function["edges"].as_array().unwrap() {
            successors[number(&edge["from"])].push(number(&edge["to"]));
        }
        Outline { statements, successors }
    }

    /// The nodes that can come next. A run shows no clause, and no later round of a loop.
    fn after(&self, nodes: &[usize], entered: &HashSet<usize>) -> HashSet<usize> {
        let is_loop = |node: usize| {
            let name = self.statements[node].as_ref().map_or("", |statement| &statement.0);
            entered.contains(&node) && (name.contains("While") || name.contains("For"))
        };
        let (mut waiting, mut found) = (nodes.to_vec(), HashSet::new());
        while let Some(node) = waiting.pop() {
            let new = self.successors[node].iter().filter(|&&next| found.insert(next));
            waiting.extend(new.filter(|&&next| self.statements[next].is_none() || is_loop(next)));
        }
        found
    }
}

struct Follower<'a> {
    program: &'a Program,
    outlines: Vec<Outline>,
    /// For each call: its function, the nodes where it may be if it is still followed, and those
    /// where it has been.
    calls: Vec<(usize, Vec<usize>, HashSet<usize>)>,
    steps: usize,
    strays: Vec<String>,
}

impl Watcher for Follower<'_> {
    fn see(&mut self, event: Event) {
        if let Event::Call(function) = event {
            return self.calls.push((function.index(), vec![0], HashSet::new()));
        }
        let Some((function, nodes, entered)) = self.calls.last_mut() else { return };
        let (outline, tree) = (&self.outlines[*function], self.program.tree());
        match event {
            Event::Enter(construct) => {
                let at = self.program.source().position(tree.span(construct).start);
                let key = Some((tree.constructor_name(construct).to_owned(), at.line, at.column));
                if !nodes.is_empty() && outline.statements.contains(&key) {
                    let next = outline.after(nodes, entered).into_iter();
                    *nodes = next.filter(|&node| outline.statements[node] == key).collect();
                    entered.extend(nodes.iter());
                    self.strays.extend(nodes.is_empty().then(|| format!("{key:?}")));
                    self.steps += 1;
                }
            }
            Event::Return(value) => {
                let exit = outline.statements.len() - 1;
                let strays = !nodes.is_empty() && !outline.after(nodes, entered).contains(&exit);
                self.strays.extend(strays.then(|| format!("the end of function {function}")));
                self.calls.pop();
                // To its caller, a function that gives no value has raised an implicit exception.
                if let (Some(caller), None) = (self.calls.last_mut(), value) {
                    caller.1.clear();
                }
            }
            _ => {}
        }
    }
}

/// Each run follows its outlines, up to its first implicit exception, in both modes.
/// `analyze` is the path of a program that knows `language`.
pub fn runs_follow_outlines(analyze: &str, language: &Language, programs: Text) {
    let (folder, mut runner) = (tempfile::tempdir().unwrap(), TestRunner::new(config()));
    let draw = |_| (programs.clone(), input()).new_tree(&mut runner).unwrap().current();
    let cases: Vec<_> = (0..config().cases.div_ceil(3)).map(draw).collect();
    for (index, (source, _)) in cases.iter().enumerate() {
        let name = format!("{index:08}.{}", language.extensions()[0]);
        std::fs::write(folder.path().join(name), source).unwrap();
    }
    let [compiled, interpreted] = ["compiled", "interpreted"].map(|mode| {
        let args = ["cfg", "--outline", "--format", "json", "--mode", mode];
        let output = Command::new(analyze).args(args).arg(folder.path()).output().unwrap();
        serde_json::from_slice::<Value>(&output.stdout).unwrap()
    });
    let mut steps = 0;
    for (index, (source, input)) in cases.iter().enumerate() {
        let program = language.load(Source::new("random", source)).unwrap();
        for report in [&compiled, &interpreted] {
            let functions = report["files"][index]["functions"].as_array().unwrap();
            let outlines = functions.iter().map(Outline::read).collect();
            let (calls, strays) = Default::default();
            let mut follower = Follower { program: &program, outlines, calls, steps: 0, strays };
            let run = Run::new(language, &program).max_steps(5000);
            run.watch(&mut input.as_bytes(), &mut std::io::sink(), &mut follower).unwrap();
            assert_eq!(follower.strays, [""; 0], "{source}");
            steps += follower.steps;
        }
    }
    assert!(steps > 4 * cases.len(), "only {steps} statements were followed");
}
