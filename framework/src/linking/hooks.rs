//! The methods that operations call without naming them.
//!
//! That such a method may run is already covered: it counts as called by unknown code. What is found
//! here only adds known callees, and what they give.

use smallvec::SmallVec;

use super::calls::{Argument, CallId, Directness, Form};
use super::flows::Cause;
use super::keys::{Key, Name};
use super::linker::{Linker, Rule};
use super::network::{Item, Place, Source};
use super::objects::Kind;
use crate::cfg::Temp;
use crate::id::define_id;
use crate::links::{Entering, FieldId, FrameId, ObjectId};

define_id! {
    /// Names a [`Hook`].
    HookId
}

pub(super) struct Hook<'a> {
    frame: FrameId,
    site: Option<Temp>,
    cause: Cause,
    names: SmallVec<[Name; 2]>,
    args: SmallVec<[Source<'a>; 2]>,
    results: Place,
    call: Option<CallId>,
}

impl<'a> Linker<'a> {
    pub fn add_hook(
        &mut self,
        frame: FrameId,
        site: Option<Temp>,
        names: SmallVec<[Name; 2]>,
        args: SmallVec<[Source<'a>; 2]>,
        results: Place,
    ) -> HookId {
        self.hooks.push(Hook { frame, site, cause: self.cause, names, args, results, call: None });
        HookId::new(self.hooks.len() - 1)
    }

    pub fn see_hooked(&mut self, hook: HookId, item: Item) {
        if let Item::Object(receiver) = item {
            self.call_hook(hook, receiver);
        }
    }

    /// Calls the hook of an access to `field`, unless the field is likely to be there.
    pub fn settle_missing(&mut self, field: FieldId, hook: HookId) {
        let slot = &self.slots[field.index()];
        if !slot.is_stored || self.hooks[hook.index()].args.len() > 1 {
            self.call_hook(hook, slot.object);
        }
    }

    pub fn call_hook(&mut self, hook: HookId, receiver: ObjectId) {
        let names = self.hooks[hook.index()].names.clone();
        let methods: SmallVec<[Place; 2]> = match self.kind(receiver) {
            Kind::Instance(class) => {
                let defined = names.into_iter().filter(|&name| self.defines(class, name));
                let defined: SmallVec<[_; 2]> = defined.collect();
                defined.into_iter().map(|name| self.lookup(class, None, name).place).collect()
            }
            Kind::Record(_) if self.objects[receiver.index()].is_governed => {
                let (frame, governors) =
                    (self.hooks[hook.index()].frame, self.slot(receiver, Key::Governors));
                let governors = self.place(governors);
                names.into_iter().map(|name| self.item(frame, governors, name)).collect()
            }
            Kind::Record(shape) if shape.kind.is_none() => {
                return self.waiting_hooks.entry(receiver).or_default().push(hook);
            }
            _ => return,
        };
        for place in methods {
            let call = self.call_of_hook(hook);
            self.network.watch(place, Rule::Method { call, receiver, manner: Entering::Plain });
        }
    }

    fn call_of_hook(&mut self, id: HookId) -> CallId {
        let Hook { frame, site, results, call, ref args, .. } = self.hooks[id.index()];
        let arguments = args.iter().map(|&source| Argument { source, form: Form::One }).collect();
        let call = call
            .unwrap_or_else(|| self.add_call(frame, site, Directness::Hook, arguments, results));
        self.hooks[id.index()].call = Some(call);
        self.calls[call.index()].cause = self.hooks[id.index()].cause;
        call
    }
}
