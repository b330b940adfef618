//! Prints Markdown tables, and measures only the rows that are wanted.

use std::cell::Cell;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::measure::{Cost, side_by_side};

#[derive(Default)]
pub struct Tables {
    /// What the name of a row must contain, in lower case.
    word: String,
    /// The head of a table that has no row yet.
    heading: Cell<String>,
    has_rows: Cell<bool>,
}

impl Tables {
    pub fn of_rows_with(word: &str) -> Self {
        Tables { word: word.to_lowercase(), ..Tables::default() }
    }

    pub fn wants(&self, work: &str) -> bool {
        work.to_lowercase().contains(&self.word)
    }

    pub fn start(&self, columns: &[&str]) {
        let rule = " --- |".repeat(columns.len());
        self.heading.set(format!("\n| {} |\n|{rule}\n", columns.join(" | ")));
    }

    /// A row that compares two commands.
    pub fn compare(
        &self,
        work: &str,
        target: &str,
        rounds: usize,
        commands: impl FnOnce() -> Result<[Command; 2]>,
    ) -> Result<()> {
        if self.wants(work) {
            self.ratio(work, side_by_side(rounds, commands()?)?, target);
        }
        Ok(())
    }

    /// A row for one command.
    pub fn measure(
        &self,
        work: &str,
        show: impl FnOnce(Cost) -> String,
        command: impl FnOnce() -> Result<Command>,
    ) -> Result<()> {
        if self.wants(work) {
            self.row(work, &show(side_by_side(3, [command()?])?[0]));
        }
        Ok(())
    }

    pub fn ratio(&self, work: &str, [ours, beside]: [Cost; 2], target: &str) {
        let (time, memory) = (ours.seconds / beside.seconds, ours.megabytes / beside.megabytes);
        self.row(work, &format!("{ours} | {beside} | {time:.2} | {memory:.2} | {target}"));
    }

    pub fn finish(&self) -> Result<()> {
        ensure!(self.has_rows.get(), "no row has `{}` in its name", self.word);
        Ok(())
    }

    fn row(&self, work: &str, cells: &str) {
        if self.wants(work) {
            self.has_rows.set(true);
            println!("{}| {work} | {cells} |", self.heading.take());
        }
    }
}
