//! Times whole processes, and reads their peak memory.

use std::fmt;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Result, ensure};
use wait4::Wait4;

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub megabytes: f64,
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.1} ms, {:.0} MB", self.seconds * 1e3, self.megabytes)
    }
}

/// The median cost of each command. They take turns, so that a slow spell hits them alike.
pub fn side_by_side<const N: usize>(
    rounds: usize,
    mut commands: [Command; N],
) -> Result<[Cost; N]> {
    let mut costs = [(); N].map(|()| Vec::new());
    for _ in 0..rounds {
        for (command, costs) in commands.iter_mut().zip(&mut costs) {
            let start = Instant::now();
            let used = command
                .stdin(Stdio::null())
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn()?
                .wait4()?;
            ensure!(
                matches!(used.status.code(), Some(0 | 1)),
                "{command:?} ended with {}",
                used.status
            );
            costs.push(Cost {
                seconds: start.elapsed().as_secs_f64(),
                megabytes: used.rusage.maxrss as f64 / 1e6,
            });
        }
    }
    let median = |costs: &[Cost], of: fn(&Cost) -> f64| {
        let mut values: Vec<_> = costs.iter().map(of).collect();
        values.sort_by(f64::total_cmp);
        values[values.len() / 2]
    };
    Ok(costs.map(|costs| Cost {
        seconds: median(&costs, |cost| cost.seconds),
        megabytes: median(&costs, |cost| cost.megabytes),
    }))
}
