//! Measures `analyze` beside its peer, and prints the tables of `docs/performance.md`.
//!
//! `semflow-bench ANALYZE XTASK` measures. It starts itself as `semflow-bench oxc FILE` for the
//! peer, and as `semflow-bench write SHAPE LINES FILE` for a workload: a child starts with the peak
//! memory of its parent, so the parent must stay small.

mod measure;
mod workload;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use measure::{Cost, side_by_side};
use workload::Shape;

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["oxc", file] => oxc(file),
        ["write", shape, lines, file] => {
            let shape =
                Shape::ALL.into_iter().find(|own| format!("{own:?}").eq_ignore_ascii_case(shape));
            let program = workload::program(shape.context("no such shape")?, lines.parse()?);
            std::fs::write(
                Path::new(file).with_extension("js"),
                workload::javascript_twin(&program),
            )?;
            Ok(std::fs::write(file, program)?)
        }
        [analyze, xtask] => {
            Bench { analyze: analyze.into(), xtask: xtask.into(), folder: tempfile::tempdir()? }
                .run()
        }
        _ => bail!("run this with `cargo xtask bench`"),
    }
}

/// The peer: parsing, scopes and a control-flow graph.
fn oxc(file: &str) -> Result<()> {
    // Status 1 counts as success here, as it does for `check`, so every failure is a panic.
    let (text, allocator) = (
        std::fs::read_to_string(file).expect("the twin was written"),
        oxc_allocator::Allocator::default(),
    );
    let parsed = oxc_parser::Parser::new(&allocator, &text, oxc_span::SourceType::cjs()).parse();
    assert!(parsed.diagnostics.is_empty(), "oxc rejects {file}");
    let built = oxc_semantic::SemanticBuilder::new().with_cfg(true).build(&parsed.program);
    println!("{}", built.semantic.cfg().expect("a graph was asked for").graph().node_count());
    Ok(())
}

struct Bench {
    analyze: PathBuf,
    xtask: PathBuf,
    folder: tempfile::TempDir,
}

impl Bench {
    fn run(&self) -> Result<()> {
        println!(
            "| Work | Ours | Beside | Time | Memory | Target |\n| --- | --- | --- | --- | --- | --- |"
        );
        self.beside_the_peer()?;
        self.modes_threads_and_start()?;
        println!(
            "\n| 100,000 lines beside 10,000 | Ours | Beside | Time | Memory | Target |\n| --- | --- | --- | --- | --- | --- |"
        );
        for shape in Shape::ALL {
            let (large, small) = (self.workload(shape, 100_000)?, self.workload(shape, 10_000)?);
            for pass in ["cfg", "constprop", "check"] {
                let commands = [&large, &small]
                    .map(|file| self.analyze(&format!("{pass} --jobs 1 --format json"), file));
                row(&format!("`{pass}`, {shape:?}"), side_by_side(7, commands)?, "13, 13");
            }
        }
        self.regen_and_run()
    }

    fn beside_the_peer(&self) -> Result<()> {
        for (lines, name) in [(100_000, "100,000"), (1_000_000, "1,000,000")] {
            let file = self.workload(Shape::Functions, lines)?;
            let mut peer = Command::new(std::env::current_exe()?);
            peer.arg("oxc").arg(file.with_extension("js"));
            let ours = |args: &str| self.analyze(&format!("{args} --jobs 1"), &file);
            let commands = [
                peer,
                ours("cfg --graph stmt --format summary"),
                ours("constprop --format summary"),
                ours("constprop --format json"),
            ];
            let [peer, graphs, summary, json] = side_by_side(7, commands)?;
            row(&format!("`stmt` graphs, {name} lines, beside oxc"), [graphs, peer], "1.5");
            row(&format!("`constprop`, {name} lines, beside oxc"), [summary, peer], "3, 2");
            row("the same, writing JSON", [json, peer], "3, 2");
        }
        Ok(())
    }

    fn modes_threads_and_start(&self) -> Result<()> {
        let (file, small) =
            (self.workload(Shape::Functions, 100_000)?, self.workload(Shape::Functions, 10_000)?);
        let graphs = |mode, file| {
            self.analyze(&format!("cfg --jobs 1 --format summary --mode {mode}"), file)
        };
        let [compiled, interpreted, tenth] = side_by_side(
            5,
            [
                graphs("compiled", &file),
                graphs("interpreted", &file),
                graphs("interpreted", &small),
            ],
        )?;
        row(
            "interpreted `expr` graphs beside compiled, 100,000 lines",
            [interpreted, compiled],
            "30",
        );
        row("interpreted, 100,000 lines beside 10,000", [interpreted, tenth], "13, 13");

        let (many, one) =
            (self.folder.path().join("many"), self.workload(Shape::Functions, 2_000)?);
        std::fs::create_dir(&many)?;
        (0..200).try_for_each(|number| {
            std::fs::copy(&one, many.join(format!("{number}.ms"))).map(drop)
        })?;
        let threads = [1, 2]
            .map(|jobs| self.analyze(&format!("constprop --format json --jobs {jobs}"), &many));
        row(
            "200 files of 2,000 lines, one thread beside two",
            side_by_side(9, threads)?,
            "at least 1.7",
        );

        let tiny = self.folder.path().join("tiny.ms");
        std::fs::write(&tiny, "x = 6 * 7;\nif (x > 1) { print(x); }\n".repeat(5))?;
        let mut version = Command::new(&self.analyze);
        version.arg("--version");
        row(
            "`constprop` on ten lines beside `--version`",
            side_by_side(201, [self.analyze("constprop", &tiny), version])?,
            "5 ms more",
        );
        Ok(())
    }

    fn regen_and_run(&self) -> Result<()> {
        const STEPS: f64 = 20e6;
        let mut regen = Command::new(&self.xtask);
        regen.args(["regen", "--check"]);
        println!(
            "\n| Work | Measured |\n| --- | --- |\n| `regen` of all languages | {:.2} s |",
            side_by_side(3, [regen])?[0].seconds
        );
        let file = self.folder.path().join("spin.ms");
        std::fs::write(
            &file,
            "fib = fun(n) { if (n < 2) { return n; } return fib(n - 1) + fib(n - 2); }; while (true) { fib(5); }",
        )?;
        for (machine, steps) in [("am", STEPS), ("pam", STEPS), ("sos", STEPS / 20.0)] {
            let [cost] = side_by_side(
                3,
                [self.analyze(&format!("run --machine {machine} --max-steps {steps}"), &file)],
            )?;
            println!(
                "| `run --machine {machine}` | {:.1} million steps a second |",
                steps / cost.seconds / 1e6
            );
        }
        Ok(())
    }

    fn workload(&self, shape: Shape, lines: usize) -> Result<PathBuf> {
        let file = self.folder.path().join(format!("{shape:?}-{lines}.ms"));
        let mut write = Command::new(std::env::current_exe()?);
        ensure!(
            file.exists()
                || write
                    .args(["write", &format!("{shape:?}"), &lines.to_string()])
                    .arg(&file)
                    .status()?
                    .success()
        );
        Ok(file)
    }

    fn analyze(&self, args: &str, path: &Path) -> Command {
        let mut command = Command::new(&self.analyze);
        command.args(args.split(' ')).arg(path);
        command
    }
}

fn row(work: &str, [ours, beside]: [Cost; 2], target: &str) {
    let show = |cost: Cost| format!("{:.1} ms, {:.0} MB", cost.seconds * 1e3, cost.megabytes);
    let (time, memory) = (ours.seconds / beside.seconds, ours.megabytes / beside.megabytes);
    println!("| {work} | {} | {} | {time:.2} | {memory:.2} | {target} |", show(ours), show(beside));
}
