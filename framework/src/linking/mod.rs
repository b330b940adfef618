//! Finds what the functions and objects of a project have to do with each other.
//! [`crate::calls`] explains the result.
//!
//! First the [`linker`] follows objects through a [`network`] of places:
//!
//! | Modules | Deal with |
//! | --- | --- |
//! | `scan`, `making` | the effects of one function |
//! | `objects`, `keys`, `access` | objects, and their items |
//! | `frames`, `calls`, `hooks`, `namesakes` | functions, and how arguments meet parameters |
//! | `classes`, `attributes`, `metatables` | lookups that go on to another object |
//! | `modules`, `layout`, `library` | imports, and what lies outside |
//!
//! Then the tables of [`crate::links`] are filled in from what it has found:
//!
//! | Module | Finds |
//! | --- | --- |
//! | `sites` | the callees of each call, and the functions that escape |
//! | `returns` | the functions that never return |
//! | `captures` | which writes can follow the making of each function |
//! | `summaries` | the outer variables that each function may read and write |
//! | `timing`, `fields`, `uses`, `flows` | what the analysis of values must know of objects |

mod access;
mod attributes;
mod calls;
mod captures;
mod classes;
mod fields;
mod flows;
mod frames;
mod graph_traits;
mod hooks;
mod keys;
mod layout;
mod library;
mod linker;
mod making;
mod marks;
mod metatables;
mod modules;
mod namesakes;
mod network;
mod objects;
mod project;
mod returns;
mod scan;
mod sites;
mod summaries;
mod timing;
mod uses;

pub use marks::{Marked, Marks};
pub use project::{CallGraph, Project, Surroundings, World};
