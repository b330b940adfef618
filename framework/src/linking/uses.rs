//! Writes down what each effect of each frame does to objects, and whom it calls.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::access::{Access, Verb, Wanted};
use super::frames::Found;
use super::keys::Key;
use super::linker::Linker;
use super::network::Marks;
use super::timing::Timing;
use crate::links::{
    Calling, Endings, Field, FieldId, Fields, Flows, Frame, FrameId, Frames, Keeping, Making,
    ObjectId, Reading, Target, Use, Writing,
};
use crate::signature::Operator;

/// A frame that writes more private fields than this is taken to write all.
const MOST_WRITTEN: usize = 32;

impl Linker<'_> {
    pub fn into_frames(mut self) -> Frames {
        let timing = Timing::of(&self);
        let fields = self.fields(&timing);
        let unread =
            self.modules.named_unread.iter().flat_map(|&place| self.network.objects(place));
        let unread: FxHashSet<_> = unread.copied().collect();
        let mut frames = Vec::with_capacity(self.frames.len());
        for id in (0..self.frames.len()).map(FrameId::new) {
            let found = std::mem::take(&mut self.frames[id.index()].found);
            frames.push(self.frame(id, found, &timing, &fields, &unread));
        }
        if self.is_closed() {
            self.add_indirect(&mut frames);
        }
        for call in std::mem::take(&mut self.calls) {
            if let (true, Some(site)) = (call.is_direct(), call.site) {
                let mut targets: SmallVec<_> =
                    call.entered.into_iter().map(|entered| entered.target).collect();
                for (frame, parameter, argument, access) in call.drawn {
                    let access = access
                        .map(|id| &self.accesses[id.index()])
                        .filter(|access| !self.is_vague(access.object));
                    let entered =
                        targets.iter_mut().filter(|target: &&mut Target| target.frame == frame);
                    for binding in entered.filter_map(|target| target.binding.as_mut()) {
                        binding.drawn.push((
                            parameter,
                            argument,
                            access.map(|access| access.fields.clone()).unwrap_or_default(),
                        ));
                    }
                }
                let endings = if targets.is_empty() && call.endings == Endings::default() {
                    Endings::UNKNOWN
                } else {
                    call.endings
                };
                if !targets.is_empty() || endings != Endings::UNKNOWN {
                    let calling = Calling { targets, endings, is_used: call.is_used };
                    frames[call.frame.index()].uses.push((site, Use::Call(calling)));
                }
            }
        }
        let mut blurred = FxHashMap::default();
        for access in self.accesses.iter().filter(|access| !access.fields.is_empty()) {
            let Some((result, _)) = access.effect else { continue };
            let found = match access.verb {
                Verb::Get | Verb::Element if self.is_vague(access.object) => continue,
                Verb::Get | Verb::Element => Use::Get(self.reading(access)),
                Verb::Set | Verb::Append => Use::Set(self.writing(access, &fields, &mut blurred)),
                _ => continue,
            };
            frames[access.frame.index()].uses.push((result, found));
        }

        let mut copies = vec![SmallVec::new(); self.functions.len()];
        for id in (0..frames.len()).map(FrameId::new) {
            copies[self.original(id).index()].push(id);
            frames[id.index()].uses.sort_unstable_by_key(|entry| entry.0);
            if let Frame { parent: Some(parent), has_unseen_callers: true, function, .. } =
                frames[id.index()]
            {
                frames[parent.index()].unseen_children.push((function, id));
            }
        }
        frames.iter_mut().for_each(|frame| frame.unseen_children.sort_unstable());
        if fields.iter().any(|field| field.keeping == Keeping::Private) {
            find_written(&mut frames, &fields, &timing);
        }
        let objects = if self.is_closed() { self.held_objects() } else { Vec::new() };
        Frames { frames, firsts: self.firsts, copies, fields, objects }
    }

    fn frame(
        &self,
        id: FrameId,
        found: Found,
        timing: &Timing,
        fields: &[Field],
        unread: &FxHashSet<ObjectId>,
    ) -> Frame {
        let Found { makings, mut imports, mut externals, places, .. } = found;
        let written = externals.iter().filter(|external| external.2).map(|external| external.1[0]);
        let written =
            written.filter(|field| fields[field.index()].keeping == Keeping::Private).collect();
        // A read comes before a write of the same variable, and has all its fields.
        externals.sort_by_key(|external| (external.0, external.2));
        externals.dedup_by_key(|external| external.0);
        let external = |(variable, fields, _): (_, SmallVec<[FieldId; 2]>, _)| {
            let is_lenient =
                fields.iter().any(|&field| self.network.marks(self.place(field)).has(Marks::NIL));
            (variable, self.reading_of(&fields, false, true, is_lenient))
        };
        imports.sort_unstable();

        let makings = makings
            .into_iter()
            .map(|(result, making)| (result, self.making(making, fields, unread)));
        let makings: Vec<_> = makings.collect();
        let is_watched = |making: &&Making| making.starts_fresh && !making.followed.is_empty();
        let watched: FxHashSet<_> = makings
            .iter()
            .map(|entry| &entry.1)
            .filter(is_watched)
            .map(|making| making.object)
            .collect();
        let held = places.iter().filter(|_| !watched.is_empty());
        let held = held.flat_map(|&(temp, place)| {
            self.network.objects(place).iter().map(move |&object| (temp, object))
        });

        let (frame, names) = (&self.frames[id.index()], self.cfg(id).program().names());
        Frame {
            file: frame.file,
            function: frame.function,
            parent: frame.parent,
            has_unseen_callers: frame.has_unseen_callers,
            unseen_children: Vec::new(),
            may_be_suspended: frame.generator.is_some()
                || (names.callers_may_resume && timing.is_run_unseen[id.index()]),
            times_called: timing.times_called[id.index()],
            holdings: held.filter(|entry| watched.contains(&entry.1)).collect(),
            uses: makings
                .into_iter()
                .map(|(result, making)| (result, Use::Make(Box::new(making))))
                .collect(),
            externals: externals.into_iter().map(external).collect(),
            written: imports.is_empty().then_some(written),
            imports,
            flows: Flows {
                held: if self.is_closed() { self.held_in(&places) } else { Vec::new() },
                ..Flows::default()
            },
        }
    }

    fn making(&self, making: Making, fields: &[Field], unread: &FxHashSet<ObjectId>) -> Making {
        let object = &self.objects[making.object.index()];
        let any = self.find_slot(making.object, Key::AnyItem);
        let is_shown = making.is_exact || any.is_none_or(|any| !self.slots[any.index()].is_open);
        let is_strict_get =
            |get: &crate::signature::Primitive| get.is(Operator::Get) && get.is(Operator::Strict);
        Making {
            followed: object
                .slots
                .iter()
                .copied()
                .filter(|field| fields[field.index()].is_followed)
                .collect(),
            whole: self.find_slot(making.object, Key::AllItems),
            starts_fresh: making.starts_fresh
                && is_shown
                && !object.is_lost
                && !unread.contains(&making.object),
            is_lenient: !self.signature.primitives().iter().any(is_strict_get),
            ..making
        }
    }

    fn reading(&self, access: &Access) -> Reading {
        self.reading_of(&access.fields, access.is_open, self.is_keyed(access), access.is_lenient())
    }

    fn reading_of(
        &self,
        fields: &[FieldId],
        is_open: bool,
        is_keyed: bool,
        is_lenient: bool,
    ) -> Reading {
        let with_sources = |&field: &FieldId| match self.modules.taken_from.contains_key(&field) {
            true => self.sources_of(field),
            false => smallvec![field],
        };
        let fields: Fields = fields.iter().flat_map(with_sources).collect();
        let holds_nothing = fields.iter().all(|&field| self.network.is_empty(self.place(field)));
        Reading { fields, is_open: is_open || (holds_nothing && !is_lenient), is_keyed, is_lenient }
    }

    /// `blurred` keeps the followed items of each object that has been asked for.
    fn writing(
        &self,
        access: &Access,
        fields: &[Field],
        blurred: &mut FxHashMap<ObjectId, Vec<FieldId>>,
    ) -> Writing {
        let matters = |field: &FieldId| {
            let field = &fields[field.index()];
            !field.is_open || field.is_followed || !self.is_vague(access.object)
        };
        let mut writing = Writing {
            fields: access.fields.iter().copied().filter(matters).collect(),
            blurred: Vec::new(),
            is_open: access.is_open,
            is_keyed: self.is_keyed(access),
        };
        for slot in access
            .fields
            .iter()
            .map(|field| &self.slots[field.index()])
            .filter(|slot| slot.key == Key::AnyItem)
        {
            let is_hit = |field: &FieldId| {
                fields[field.index()].is_followed && self.slots[field.index()].key.is_item()
            };
            let hit =
                || self.objects[slot.object.index()].slots.iter().copied().filter(is_hit).collect();
            writing.blurred.extend_from_slice(blurred.entry(slot.object).or_insert_with(hit));
        }
        writing
    }

    fn is_keyed(&self, access: &Access) -> bool {
        let is_one = |field: &FieldId| {
            !matches!(self.slots[field.index()].key, Key::AnyItem | Key::AllItems)
        };
        matches!(access.wanted, Wanted::One(_)) && access.fields.iter().all(is_one)
    }
}

/// Fills in the private fields that each frame writes, itself or by its callees.
fn find_written(frames: &mut [Frame], fields: &[Field], timing: &Timing) {
    let mut callers = vec![SmallVec::<[FrameId; 4]>::new(); frames.len()];
    for (id, frame) in frames.iter_mut().enumerate().map(|(id, frame)| (FrameId::new(id), frame)) {
        timing.callees[id.index()].iter().for_each(|call| callers[call.1.index()].push(id));
        let mut written = Vec::new();
        for (_, found) in &frame.uses {
            match found {
                Use::Set(writing) => {
                    let wholes =
                        writing.fields.iter().filter_map(|field| fields[field.index()].part_of);
                    written.extend(
                        writing.fields.iter().chain(&writing.blurred).copied().chain(wholes),
                    );
                }
                Use::Make(making) => written
                    .extend(making.followed.iter().filter(|field| fields[field.index()].is_single)),
                _ => {}
            }
        }
        written.retain(|field| fields[field.index()].keeping == Keeping::Private);
        add_written(&mut frame.written, Some(&written));
    }
    let writes =
        |id: &usize| frames[*id].written.as_ref().is_none_or(|written| !written.is_empty());
    let mut waiting: Vec<_> = (0..frames.len()).filter(writes).collect();
    while let Some(callee) = waiting.pop() {
        let written = frames[callee].written.clone();
        for caller in &callers[callee] {
            if add_written(&mut frames[caller.index()].written, written.as_deref()) {
                waiting.push(caller.index());
            }
        }
    }
}

/// Says whether `known` has changed. `None` stands for all fields.
fn add_written(known: &mut Option<Vec<FieldId>>, more: Option<&[FieldId]>) -> bool {
    let Some(fields) = known else { return false };
    let before = fields.len();
    fields.extend(more.unwrap_or_default());
    fields.sort_unstable();
    fields.dedup();
    if more.is_none() || fields.len() > MOST_WRITTEN {
        *known = None;
    }
    known.as_ref().is_none_or(|fields| fields.len() > before)
}
