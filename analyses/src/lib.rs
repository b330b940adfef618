//! The passes that come with semflow. They see only effects and edges, and know no language.

pub mod check;
mod constprop;
mod liveness;
mod parens;
mod reaching;
mod taint;

pub use check::Check;
pub use constprop::ConstProp;
pub use liveness::Liveness;
pub use parens::Parens;
pub use reaching::ReachingWrites;
pub use taint::Taint;
