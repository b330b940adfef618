//! Finds callees by name, for a method of an object that is not followed.
//!
//! ```text
//! def render(node): return node.to_html()
//! ```
//!
//! Whoever calls `render` may hand it any instance. If few classes have a `to_html`, those are listed
//! as callees beside unknown code. No value flows to them or from them. A record is no class, so
//! its functions count only in their own file.

use rustc_hash::FxHashMap;

use super::keys::Key;
use super::linker::Linker;
use super::network::Marks;
use super::objects::Kind;
use crate::conventions::Special;

/// A name that more methods have says too little.
const MOST_NAMESAKES: usize = 3;

impl Linker<'_> {
    pub fn find_namesakes(&mut self) {
        let mut methods = FxHashMap::<_, Vec<_>>::default();
        for slot in self.slots.iter().filter(|slot| slot.is_stored) {
            for &member in self.network.objects(slot.place) {
                let Kind::Function(closure) = self.kind(member) else { continue };
                let file = self.frames[self.closures[closure.index()].maker.index()].file;
                let name = match (slot.key, self.kind(slot.object)) {
                    (Key::Attribute(name), Kind::Class(_)) => (name, None),
                    (Key::Item(name), Kind::Record(_)) => (name, Some(file)),
                    _ => continue,
                };
                let closures = methods.entry(name).or_default();
                if closures.len() <= MOST_NAMESAKES && !closures.contains(&closure) {
                    closures.push(closure);
                }
            }
        }
        // An unknown object is more often a string or a list than anything of the project.
        let kinds =
            self.signature.primitives().iter().filter_map(|primitive| primitive.kind.as_deref());
        let kinds: Vec<_> = kinds.chain(self.conventions.text_kind).collect();
        methods.retain(|&(name, _), closures| {
            let is_standard =
                |kind| self.model(&format!("{kind}.{}", self.keys.text(name))).is_some();
            closures.len() <= MOST_NAMESAKES
                && self.keys.special(name) == Special::No
                && !kinds.iter().any(is_standard)
        });
        for call in
            self.calls.iter_mut().filter(|call| call.entered.is_empty() && call.library.is_empty())
        {
            let is_unfollowed = self.network.is_empty(call.callee)
                || self.network.marks(call.callee).has(Marks::UNKNOWN);
            let name = match call.method {
                Some(Key::Attribute(name)) => (name, None),
                Some(Key::Item(name)) => (name, Some(self.frames[call.frame.index()].file)),
                _ => continue,
            };
            if let Some(closures) = methods.get(&name).filter(|_| is_unfollowed) {
                call.namesakes.clone_from(closures);
            }
        }
    }
}
