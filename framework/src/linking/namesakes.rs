//! Finds callees by name, for a method of an object that is not followed.
//!
//! ```text
//! def render(node): return node.to_html()
//! ```
//!
//! Whoever calls `render` may hand it any instance. If few classes have a `to_html`, those are listed
//! as callees beside unknown code. No value flows to them or from them.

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
        for slot in self.classes.iter().flat_map(|class| &self.objects[class.object.index()].slots)
        {
            let slot = &self.slots[slot.index()];
            for &member in self.network.objects(slot.place) {
                if let (Key::Attribute(name), Kind::Function(closure)) =
                    (slot.key, self.kind(member))
                {
                    methods.entry(name).or_default().push(closure);
                }
            }
        }
        // An unknown object is more often a string or a list than anything of the project.
        let kinds =
            self.signature.primitives().iter().filter_map(|primitive| primitive.kind.as_deref());
        let kinds: Vec<_> = kinds.chain(self.conventions.text_kind).collect();
        methods.retain(|&name, closures| {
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
            if let Some(closures) =
                call.method.and_then(|name| methods.get(&name)).filter(|_| is_unfollowed)
            {
                call.namesakes.clone_from(closures);
            }
        }
    }
}
