// Generated from `python.sem`. Edit that file and generate again; do not edit this one.

mod expr;
mod stmt;

use semflow_framework::builder::prelude::*;

/// The signature and the graph generators.
pub const GENERATED: Generated = Generated::new(signature, expr::construct)
    .with_statements(stmt::construct)
    .with_fingerprint(0xcaee7c18f36a386c);

#[allow(dead_code, missing_docs)]
pub mod syntax {
    use super::ConstructorId;

    pub const CONSTANT: ConstructorId = ConstructorId::new(0);
    pub const OPAQUE: ConstructorId = ConstructorId::new(1);
    pub const LOCAL: ConstructorId = ConstructorId::new(2);
    pub const PARAMETER: ConstructorId = ConstructorId::new(3);
    pub const OPEN: ConstructorId = ConstructorId::new(4);
    pub const ENCLOSING: ConstructorId = ConstructorId::new(5);
    pub const NAMED: ConstructorId = ConstructorId::new(6);
    pub const ATTRIBUTE: ConstructorId = ConstructorId::new(7);
    pub const SPECIAL: ConstructorId = ConstructorId::new(8);
    pub const SUBSCRIPT: ConstructorId = ConstructorId::new(9);
    pub const CALL: ConstructorId = ConstructorId::new(10);
    pub const KEYWORD: ConstructorId = ConstructorId::new(11);
    pub const PAIR: ConstructorId = ConstructorId::new(12);
    pub const STARRED: ConstructorId = ConstructorId::new(13);
    pub const DOUBLE_STARRED: ConstructorId = ConstructorId::new(14);
    pub const HALTING: ConstructorId = ConstructorId::new(15);
    pub const REFLECTIVE: ConstructorId = ConstructorId::new(16);
    pub const DISPLAY: ConstructorId = ConstructorId::new(17);
    pub const TUPLE: ConstructorId = ConstructorId::new(18);
    pub const HASHED: ConstructorId = ConstructorId::new(19);
    pub const SET: ConstructorId = ConstructorId::new(20);
    pub const BUNDLE: ConstructorId = ConstructorId::new(21);
    pub const INTERPOLATED: ConstructorId = ConstructorId::new(22);
    pub const FORMATTED: ConstructorId = ConstructorId::new(23);
    pub const UNARY: ConstructorId = ConstructorId::new(24);
    pub const NOT: ConstructorId = ConstructorId::new(25);
    pub const BINARY: ConstructorId = ConstructorId::new(26);
    pub const CHAIN: ConstructorId = ConstructorId::new(27);
    pub const AND: ConstructorId = ConstructorId::new(28);
    pub const OR: ConstructorId = ConstructorId::new(29);
    pub const CONDITIONAL: ConstructorId = ConstructorId::new(30);
    pub const COMPREHENSION: ConstructorId = ConstructorId::new(31);
    pub const SET_COMPREHENSION: ConstructorId = ConstructorId::new(32);
    pub const DICT_COMPREHENSION: ConstructorId = ConstructorId::new(33);
    pub const GENERATOR: ConstructorId = ConstructorId::new(34);
    pub const ITERABLE: ConstructorId = ConstructorId::new(35);
    pub const YIELD: ConstructorId = ConstructorId::new(36);
    pub const DELEGATE: ConstructorId = ConstructorId::new(37);
    pub const CLOSURE: ConstructorId = ConstructorId::new(38);
    pub const SUSPENDED: ConstructorId = ConstructorId::new(39);
    pub const CLASS: ConstructorId = ConstructorId::new(40);
    pub const DECORATED: ConstructorId = ConstructorId::new(41);
    pub const ANNOTATION: ConstructorId = ConstructorId::new(42);
    pub const NEEDED: ConstructorId = ConstructorId::new(43);
    pub const THEN: ConstructorId = ConstructorId::new(44);
    pub const COMPARING: ConstructorId = ConstructorId::new(45);
    pub const COMPARED: ConstructorId = ConstructorId::new(46);
    pub const PLUS: ConstructorId = ConstructorId::new(47);
    pub const DIVIDED: ConstructorId = ConstructorId::new(48);
    pub const IS_SINGLETON: ConstructorId = ConstructorId::new(49);
    pub const IS_NOT_SINGLETON: ConstructorId = ConstructorId::new(50);
    pub const IDENTITY: ConstructorId = ConstructorId::new(51);
    pub const OVERLOADED: ConstructorId = ConstructorId::new(52);
    pub const LINK: ConstructorId = ConstructorId::new(53);
    pub const EACH: ConstructorId = ConstructorId::new(54);
    pub const WHEN: ConstructorId = ConstructorId::new(55);
    pub const TRUTH: ConstructorId = ConstructorId::new(56);
    pub const PLAIN: ConstructorId = ConstructorId::new(57);
    pub const ALWAYS: ConstructorId = ConstructorId::new(58);
    pub const BOTH: ConstructorId = ConstructorId::new(59);
    pub const EITHER: ConstructorId = ConstructorId::new(60);
    pub const OPPOSITE: ConstructorId = ConstructorId::new(61);
    pub const CHOICE: ConstructorId = ConstructorId::new(62);
    pub const AFTER: ConstructorId = ConstructorId::new(63);
    pub const CATCHES: ConstructorId = ConstructorId::new(64);
    pub const MATCHES: ConstructorId = ConstructorId::new(65);
    pub const FITS: ConstructorId = ConstructorId::new(66);
    pub const PARTS_MATCH: ConstructorId = ConstructorId::new(67);
    pub const NOWHERE: ConstructorId = ConstructorId::new(68);
    pub const TO_LOCAL: ConstructorId = ConstructorId::new(69);
    pub const TO_OPEN: ConstructorId = ConstructorId::new(70);
    pub const TO_ATTRIBUTE: ConstructorId = ConstructorId::new(71);
    pub const TO_ITEM: ConstructorId = ConstructorId::new(72);
    pub const TO_EACH: ConstructorId = ConstructorId::new(73);
    pub const TO_PART: ConstructorId = ConstructorId::new(74);
    pub const TO_REST: ConstructorId = ConstructorId::new(75);
    pub const MODULE: ConstructorId = ConstructorId::new(76);
    pub const PACKAGE: ConstructorId = ConstructorId::new(77);
    pub const MEMBER: ConstructorId = ConstructorId::new(78);
    pub const MEMBERS: ConstructorId = ConstructorId::new(79);
    pub const WILDCARD: ConstructorId = ConstructorId::new(80);
    pub const AS: ConstructorId = ConstructorId::new(81);
    pub const EQUALS: ConstructorId = ConstructorId::new(82);
    pub const SHAPE: ConstructorId = ConstructorId::new(83);
    pub const ALTERNATIVES: ConstructorId = ConstructorId::new(84);
    pub const CASE: ConstructorId = ConstructorId::new(85);
    pub const EXCEPT: ConstructorId = ConstructorId::new(86);
    pub const EXCEPT_ALL: ConstructorId = ConstructorId::new(87);
    pub const MANAGER: ConstructorId = ConstructorId::new(88);
    pub const SUPPRESSOR: ConstructorId = ConstructorId::new(89);
    pub const PASS: ConstructorId = ConstructorId::new(90);
    pub const EXPRESSION: ConstructorId = ConstructorId::new(91);
    pub const ASSIGN: ConstructorId = ConstructorId::new(92);
    pub const ASSIGN_EACH: ConstructorId = ConstructorId::new(93);
    pub const UPDATE_LOCAL: ConstructorId = ConstructorId::new(94);
    pub const UPDATE_OPEN: ConstructorId = ConstructorId::new(95);
    pub const UPDATE_ATTRIBUTE: ConstructorId = ConstructorId::new(96);
    pub const UPDATE_ITEM: ConstructorId = ConstructorId::new(97);
    pub const DELETE: ConstructorId = ConstructorId::new(98);
    pub const IMPORT: ConstructorId = ConstructorId::new(99);
    pub const IF: ConstructorId = ConstructorId::new(100);
    pub const WHILE: ConstructorId = ConstructorId::new(101);
    pub const FOR: ConstructorId = ConstructorId::new(102);
    pub const FOR_LITERAL: ConstructorId = ConstructorId::new(103);
    pub const FOR_RANGE: ConstructorId = ConstructorId::new(104);
    pub const BREAK: ConstructorId = ConstructorId::new(105);
    pub const CONTINUE: ConstructorId = ConstructorId::new(106);
    pub const RETURN: ConstructorId = ConstructorId::new(107);
    pub const RAISE: ConstructorId = ConstructorId::new(108);
    pub const ASSERT: ConstructorId = ConstructorId::new(109);
    pub const TRY: ConstructorId = ConstructorId::new(110);
    pub const TRY_STAR: ConstructorId = ConstructorId::new(111);
    pub const FINALLY: ConstructorId = ConstructorId::new(112);
    pub const SHARED_FINALLY: ConstructorId = ConstructorId::new(113);
    pub const WITH: ConstructorId = ConstructorId::new(114);
    pub const MATCH: ConstructorId = ConstructorId::new(115);
    pub const BLOCK: ConstructorId = ConstructorId::new(116);
    pub const SEQ: ConstructorId = ConstructorId::new(117);
    pub const BIND: ConstructorId = ConstructorId::new(118);
    pub const BIND_PARTS: ConstructorId = ConstructorId::new(119);
    pub const RECEIVE: ConstructorId = ConstructorId::new(120);
    pub const REFUTE: ConstructorId = ConstructorId::new(121);
    pub const STORE: ConstructorId = ConstructorId::new(122);
    pub const STORE_OPEN: ConstructorId = ConstructorId::new(123);
    pub const STORE_ATTRIBUTE: ConstructorId = ConstructorId::new(124);
    pub const STORE_ITEM: ConstructorId = ConstructorId::new(125);
    pub const REMOVE: ConstructorId = ConstructorId::new(126);
    pub const REMOVE_EACH: ConstructorId = ConstructorId::new(127);
    pub const REMOVE_ATTRIBUTE: ConstructorId = ConstructorId::new(128);
    pub const REMOVE_ITEM: ConstructorId = ConstructorId::new(129);
    pub const FORGET: ConstructorId = ConstructorId::new(130);
    pub const ROUND: ConstructorId = ConstructorId::new(131);
    pub const AGAIN: ConstructorId = ConstructorId::new(132);
    pub const ADVANCE: ConstructorId = ConstructorId::new(133);
    pub const ITERATE: ConstructorId = ConstructorId::new(134);
    pub const CLAUSES: ConstructorId = ConstructorId::new(135);
    pub const COLLECT: ConstructorId = ConstructorId::new(136);
    pub const HANDLERS: ConstructorId = ConstructorId::new(137);
    pub const HANDLE: ConstructorId = ConstructorId::new(138);
    pub const UNHANDLED: ConstructorId = ConstructorId::new(139);
    pub const HANDLING: ConstructorId = ConstructorId::new(140);
    pub const HANDLED: ConstructorId = ConstructorId::new(141);
    pub const RESUMING: ConstructorId = ConstructorId::new(142);
    pub const MANAGING: ConstructorId = ConstructorId::new(143);
    pub const ENTERING: ConstructorId = ConstructorId::new(144);
    pub const EXITING: ConstructorId = ConstructorId::new(145);
    pub const CASES: ConstructorId = ConstructorId::new(146);
    pub const CAPTURES: ConstructorId = ConstructorId::new(147);
    pub const PARTS_CAPTURE: ConstructorId = ConstructorId::new(148);
    pub const PASSED: ConstructorId = ConstructorId::new(149);
    pub const OWNED: ConstructorId = ConstructorId::new(150);
    pub const RECEIVED: ConstructorId = ConstructorId::new(151);
    pub const FUNCTION: ConstructorId = ConstructorId::new(152);
    pub const FRAME: ConstructorId = ConstructorId::new(153);
}

#[allow(dead_code, missing_docs)]
pub mod value {
    use super::ConstructorId;

    pub const SKIP: ConstructorId = ConstructorId::new(154);
}

#[allow(dead_code, missing_docs)]
pub mod exit {
    use super::ConstructorId;

    pub const RETURN: ConstructorId = ConstructorId::new(155);
    pub const RAISE: ConstructorId = ConstructorId::new(156);
    pub const BREAK: ConstructorId = ConstructorId::new(157);
    pub const CONTINUE: ConstructorId = ConstructorId::new(158);
    pub const FAIL: ConstructorId = ConstructorId::new(159);
}

#[allow(dead_code, missing_docs)]
pub mod primitive {
    use super::PrimitiveId;

    pub const TRUTH: PrimitiveId = PrimitiveId::new(0);
    pub const PLAIN_TRUTH: PrimitiveId = PrimitiveId::new(1);
    pub const NOT: PrimitiveId = PrimitiveId::new(2);
    pub const UNARY: PrimitiveId = PrimitiveId::new(3);
    pub const ADD: PrimitiveId = PrimitiveId::new(4);
    pub const BINARY: PrimitiveId = PrimitiveId::new(5);
    pub const IS_SINGLETON: PrimitiveId = PrimitiveId::new(6);
    pub const IS_NOT_SINGLETON: PrimitiveId = PrimitiveId::new(7);
    pub const IDENTITY: PrimitiveId = PrimitiveId::new(8);
    pub const CHECK_DIVISOR: PrimitiveId = PrimitiveId::new(9);
    pub const CHECK_NEEDED: PrimitiveId = PrimitiveId::new(10);
    pub const LOAD: PrimitiveId = PrimitiveId::new(11);
    pub const LOAD_PARAMETER: PrimitiveId = PrimitiveId::new(12);
    pub const LOAD_OPEN: PrimitiveId = PrimitiveId::new(13);
    pub const STORE: PrimitiveId = PrimitiveId::new(14);
    pub const UNBIND: PrimitiveId = PrimitiveId::new(15);
    pub const ENTER: PrimitiveId = PrimitiveId::new(16);
    pub const GET_ATTRIBUTE: PrimitiveId = PrimitiveId::new(17);
    pub const GET_SPECIAL: PrimitiveId = PrimitiveId::new(18);
    pub const GET_ITEM: PrimitiveId = PrimitiveId::new(19);
    pub const SET_ATTRIBUTE: PrimitiveId = PrimitiveId::new(20);
    pub const SET_ITEM: PrimitiveId = PrimitiveId::new(21);
    pub const REMOVE_ATTRIBUTE: PrimitiveId = PrimitiveId::new(22);
    pub const REMOVE: PrimitiveId = PrimitiveId::new(23);
    pub const ENTRY: PrimitiveId = PrimitiveId::new(24);
    pub const ENTRIES: PrimitiveId = PrimitiveId::new(25);
    pub const SPREAD: PrimitiveId = PrimitiveId::new(26);
    pub const BUILD: PrimitiveId = PrimitiveId::new(27);
    pub const BUILD_TUPLE: PrimitiveId = PrimitiveId::new(28);
    pub const BUILD_HASHED: PrimitiveId = PrimitiveId::new(29);
    pub const BUILD_SET: PrimitiveId = PrimitiveId::new(30);
    pub const EMPTY_DICT: PrimitiveId = PrimitiveId::new(31);
    pub const EMPTY_SET: PrimitiveId = PrimitiveId::new(32);
    pub const COLLECT: PrimitiveId = PrimitiveId::new(33);
    pub const BUNDLE: PrimitiveId = PrimitiveId::new(34);
    pub const INTERPOLATE: PrimitiveId = PrimitiveId::new(35);
    pub const FORMAT: PrimitiveId = PrimitiveId::new(36);
    pub const UNPACK: PrimitiveId = PrimitiveId::new(37);
    pub const ITERATOR: PrimitiveId = PrimitiveId::new(38);
    pub const ADVANCE: PrimitiveId = PrimitiveId::new(39);
    pub const PART: PrimitiveId = PrimitiveId::new(40);
    pub const PART_AT: PrimitiveId = PrimitiveId::new(41);
    pub const IS_EMPTY: PrimitiveId = PrimitiveId::new(42);
    pub const CLOSURE: PrimitiveId = PrimitiveId::new(43);
    pub const GENERATOR: PrimitiveId = PrimitiveId::new(44);
    pub const START_GENERATOR: PrimitiveId = PrimitiveId::new(45);
    pub const HANDED: PrimitiveId = PrimitiveId::new(46);
    pub const SUSPEND: PrimitiveId = PrimitiveId::new(47);
    pub const DELEGATE: PrimitiveId = PrimitiveId::new(48);
    pub const BUILD_CLASS: PrimitiveId = PrimitiveId::new(49);
    pub const IMPORT: PrimitiveId = PrimitiveId::new(50);
    pub const IMPORT_ALL: PrimitiveId = PrimitiveId::new(51);
    pub const THROW: PrimitiveId = PrimitiveId::new(52);
    pub const REFUTE: PrimitiveId = PrimitiveId::new(53);
    pub const CAUGHT: PrimitiveId = PrimitiveId::new(54);
    pub const CATCHES: PrimitiveId = PrimitiveId::new(55);
    pub const HAS_REST: PrimitiveId = PrimitiveId::new(56);
    pub const POSTPONE: PrimitiveId = PrimitiveId::new(57);
    pub const POSTPONED: PrimitiveId = PrimitiveId::new(58);
    pub const WAY_OUT: PrimitiveId = PrimitiveId::new(59);
    pub const ENTER_CONTEXT: PrimitiveId = PrimitiveId::new(60);
    pub const EXIT_CONTEXT: PrimitiveId = PrimitiveId::new(61);
    pub const SWALLOWS: PrimitiveId = PrimitiveId::new(62);
    pub const SUPPRESSES: PrimitiveId = PrimitiveId::new(63);
    pub const OPAQUE: PrimitiveId = PrimitiveId::new(64);
    pub const ARGUMENT: PrimitiveId = PrimitiveId::new(65);
    pub const CLASS_LOOKUP: PrimitiveId = PrimitiveId::new(66);
    pub const TOUCH_NAMESPACE: PrimitiveId = PrimitiveId::new(67);
    pub const KNOWN: PrimitiveId = PrimitiveId::new(68);
    pub const ANNOTATE: PrimitiveId = PrimitiveId::new(69);
    pub const TAKE_SIGNALS: PrimitiveId = PrimitiveId::new(70);
    pub const FINALIZE: PrimitiveId = PrimitiveId::new(71);
    pub const IS_OPTIMISED: PrimitiveId = PrimitiveId::new(72);
    pub const FITS: PrimitiveId = PrimitiveId::new(73);
    pub const PIECE: PrimitiveId = PrimitiveId::new(74);
    pub const STRAY_JUMP: PrimitiveId = PrimitiveId::new(75);
}

fn signature() -> Signature {
    let mut s = Signature::default();
    s.set_integer_bits(64);
    s.set_nil_name("None");
    s.set_boolean_name(false, "False");
    s.set_boolean_name(true, "True");
    s.set_falsy(vec![Constant::Nil, Constant::Bool(false), Constant::Int(0), Constant::text("")]);
    let exp = s.add_sort("Exp", false);
    let operator = s.add_sort("Operator", false);
    let link = s.add_sort("Link", false);
    let clause = s.add_sort("Clause", false);
    let test = s.add_sort("Test", false);
    let target = s.add_sort("Target", false);
    let alias = s.add_sort("Alias", false);
    let pattern = s.add_sort("Pattern", false);
    let case = s.add_sort("Case", false);
    let handler = s.add_sort("Handler", false);
    let item = s.add_sort("Item", false);
    let stmt = s.add_sort("Stmt", true);
    let declaration = s.add_sort("Declaration", false);
    let code = s.add_sort("Code", false);
    s.add_constructor("Constant", Kind::Syntax(exp), &[("value", Field::Literal)]);
    s.add_constructor("Opaque", Kind::Syntax(exp), &[]);
    s.add_constructor("Local", Kind::Syntax(exp), &[("name", Field::Name)]);
    s.add_constructor("Parameter", Kind::Syntax(exp), &[("name", Field::Name)]);
    s.add_constructor("Open", Kind::Syntax(exp), &[("name", Field::Name)]);
    s.add_constructor("Enclosing", Kind::Syntax(exp), &[("name", Field::Name)]);
    s.add_constructor(
        "Named",
        Kind::Syntax(exp),
        &[("target", Field::Sort(target)), ("value", Field::Sort(exp))],
    );
    s.add_constructor(
        "Attribute",
        Kind::Syntax(exp),
        &[("object", Field::Sort(exp)), ("name", Field::Label)],
    );
    s.add_constructor(
        "Special",
        Kind::Syntax(exp),
        &[("object", Field::Sort(exp)), ("name", Field::Label)],
    );
    s.add_constructor(
        "Subscript",
        Kind::Syntax(exp),
        &[("object", Field::Sort(exp)), ("index", Field::Sort(exp))],
    );
    s.add_constructor(
        "Call",
        Kind::Syntax(exp),
        &[("callee", Field::Sort(exp)), ("args", Field::List(exp))],
    );
    s.add_constructor(
        "Keyword",
        Kind::Syntax(exp),
        &[("value", Field::Sort(exp)), ("name", Field::Label)],
    );
    s.add_constructor(
        "Pair",
        Kind::Syntax(exp),
        &[("key", Field::Sort(exp)), ("value", Field::Sort(exp))],
    );
    s.add_constructor("Starred", Kind::Syntax(exp), &[("value", Field::Sort(exp))]);
    s.add_constructor("DoubleStarred", Kind::Syntax(exp), &[("value", Field::Sort(exp))]);
    s.add_constructor(
        "Halting",
        Kind::Syntax(exp),
        &[("name", Field::Label), ("callee", Field::Sort(exp))],
    );
    s.add_constructor("Reflective", Kind::Syntax(exp), &[("callee", Field::Sort(exp))]);
    s.add_constructor("Display", Kind::Syntax(exp), &[("items", Field::List(exp))]);
    s.add_constructor("Tuple", Kind::Syntax(exp), &[("items", Field::List(exp))]);
    s.add_constructor("Hashed", Kind::Syntax(exp), &[("items", Field::List(exp))]);
    s.add_constructor("Set", Kind::Syntax(exp), &[("items", Field::List(exp))]);
    s.add_constructor("Bundle", Kind::Syntax(exp), &[("items", Field::List(exp))]);
    s.add_constructor("Interpolated", Kind::Syntax(exp), &[("fields", Field::List(exp))]);
    s.add_constructor(
        "Formatted",
        Kind::Syntax(exp),
        &[("value", Field::Sort(exp)), ("specification", Field::List(exp))],
    );
    s.add_constructor(
        "Unary",
        Kind::Syntax(exp),
        &[("symbol", Field::Literal), ("operand", Field::Sort(exp))],
    );
    s.add_constructor("Not", Kind::Syntax(exp), &[("operand", Field::Sort(exp))]);
    s.add_constructor(
        "Binary",
        Kind::Syntax(exp),
        &[
            ("left", Field::Sort(exp)),
            ("operator", Field::Sort(operator)),
            ("right", Field::Sort(exp)),
        ],
    );
    s.add_constructor(
        "Chain",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("links", Field::List(link))],
    );
    s.add_constructor(
        "And",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "Or",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "Conditional",
        Kind::Syntax(exp),
        &[("test", Field::Sort(test)), ("then", Field::Sort(exp)), ("orelse", Field::Sort(exp))],
    );
    s.add_constructor(
        "Comprehension",
        Kind::Syntax(exp),
        &[
            ("locals", Field::Names),
            ("clauses", Field::List(clause)),
            ("element", Field::List(exp)),
        ],
    );
    s.add_constructor(
        "SetComprehension",
        Kind::Syntax(exp),
        &[
            ("locals", Field::Names),
            ("clauses", Field::List(clause)),
            ("element", Field::List(exp)),
        ],
    );
    s.add_constructor(
        "DictComprehension",
        Kind::Syntax(exp),
        &[
            ("locals", Field::Names),
            ("clauses", Field::List(clause)),
            ("element", Field::List(exp)),
        ],
    );
    s.add_constructor(
        "Generator",
        Kind::Syntax(exp),
        &[("iterable", Field::Sort(exp)), ("code", Field::Sort(code))],
    );
    s.add_constructor("Iterable", Kind::Syntax(exp), &[]);
    s.add_constructor("Yield", Kind::Syntax(exp), &[("value", Field::Sort(exp))]);
    s.add_constructor("Delegate", Kind::Syntax(exp), &[("value", Field::Sort(exp))]);
    s.add_constructor(
        "Closure",
        Kind::Syntax(exp),
        &[("defaults", Field::List(exp)), ("code", Field::Sort(code))],
    );
    s.add_constructor(
        "Suspended",
        Kind::Syntax(exp),
        &[("defaults", Field::List(exp)), ("code", Field::Sort(code))],
    );
    s.add_constructor(
        "Class",
        Kind::Syntax(exp),
        &[("bases", Field::List(exp)), ("code", Field::Sort(code))],
    );
    s.add_constructor(
        "Decorated",
        Kind::Syntax(exp),
        &[("decorator", Field::Sort(exp)), ("definition", Field::Sort(exp))],
    );
    s.add_constructor("Annotation", Kind::Syntax(exp), &[]);
    s.add_constructor("Needed", Kind::Group(exp), &[("value", Field::Sort(exp))]);
    s.add_constructor(
        "Then",
        Kind::Internal(exp),
        &[("first", Field::Sort(stmt)), ("second", Field::Sort(exp))],
    );
    s.add_constructor(
        "Comparing",
        Kind::Internal(exp),
        &[
            ("left", Field::Value),
            ("operator", Field::Sort(operator)),
            ("right", Field::Sort(exp)),
            ("links", Field::List(link)),
        ],
    );
    s.add_constructor(
        "Compared",
        Kind::Internal(exp),
        &[("outcome", Field::Sort(exp)), ("right", Field::Value), ("links", Field::List(link))],
    );
    s.add_constructor("Plus", Kind::Part(operator), &[]);
    s.add_constructor("Divided", Kind::Part(operator), &[("symbol", Field::Literal)]);
    s.add_constructor("IsSingleton", Kind::Part(operator), &[]);
    s.add_constructor("IsNotSingleton", Kind::Part(operator), &[]);
    s.add_constructor("Identity", Kind::Part(operator), &[("symbol", Field::Literal)]);
    s.add_constructor("Overloaded", Kind::Part(operator), &[("symbol", Field::Literal)]);
    s.add_constructor(
        "Link",
        Kind::Part(link),
        &[("operator", Field::Sort(operator)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "Each",
        Kind::Part(clause),
        &[("target", Field::Sort(target)), ("iterable", Field::Sort(exp))],
    );
    s.add_constructor("When", Kind::Part(clause), &[("test", Field::Sort(test))]);
    s.add_constructor("Truth", Kind::Syntax(test), &[("value", Field::Sort(exp))]);
    s.add_constructor("Plain", Kind::Syntax(test), &[("value", Field::Sort(exp))]);
    s.add_constructor("Always", Kind::Syntax(test), &[]);
    s.add_constructor(
        "Both",
        Kind::Syntax(test),
        &[("left", Field::Sort(test)), ("right", Field::Sort(test))],
    );
    s.add_constructor(
        "Either",
        Kind::Syntax(test),
        &[("left", Field::Sort(test)), ("right", Field::Sort(test))],
    );
    s.add_constructor("Opposite", Kind::Syntax(test), &[("operand", Field::Sort(test))]);
    s.add_constructor(
        "Choice",
        Kind::Syntax(test),
        &[("test", Field::Sort(test)), ("then", Field::Sort(test)), ("orelse", Field::Sort(test))],
    );
    s.add_constructor(
        "After",
        Kind::Internal(test),
        &[("first", Field::Sort(stmt)), ("second", Field::Sort(test))],
    );
    s.add_constructor(
        "Catches",
        Kind::Internal(test),
        &[("exception", Field::Value), ("class", Field::Sort(exp))],
    );
    s.add_constructor(
        "Matches",
        Kind::Internal(test),
        &[("subject", Field::Value), ("pattern", Field::Sort(pattern))],
    );
    s.add_constructor(
        "Fits",
        Kind::Internal(test),
        &[
            ("subject", Field::Value),
            ("operands", Field::List(exp)),
            ("parts", Field::List(pattern)),
        ],
    );
    s.add_constructor(
        "PartsMatch",
        Kind::Internal(test),
        &[("subject", Field::Value), ("parts", Field::List(pattern))],
    );
    s.add_constructor("Nowhere", Kind::Part(target), &[]);
    s.add_constructor("ToLocal", Kind::Part(target), &[("name", Field::Name)]);
    s.add_constructor("ToOpen", Kind::Part(target), &[("name", Field::Name)]);
    s.add_constructor(
        "ToAttribute",
        Kind::Part(target),
        &[("object", Field::Sort(exp)), ("name", Field::Label)],
    );
    s.add_constructor(
        "ToItem",
        Kind::Part(target),
        &[("object", Field::Sort(exp)), ("index", Field::Sort(exp))],
    );
    s.add_constructor("ToEach", Kind::Part(target), &[("targets", Field::List(target))]);
    s.add_constructor(
        "ToPart",
        Kind::Part(target),
        &[("target", Field::Sort(target)), ("position", Field::Literal)],
    );
    s.add_constructor("ToRest", Kind::Part(target), &[("target", Field::Sort(target))]);
    s.add_constructor(
        "Module",
        Kind::Part(alias),
        &[("target", Field::Sort(target)), ("path", Field::Literal)],
    );
    s.add_constructor(
        "Package",
        Kind::Part(alias),
        &[("target", Field::Sort(target)), ("path", Field::Literal), ("top", Field::Literal)],
    );
    s.add_constructor(
        "Member",
        Kind::Part(alias),
        &[("target", Field::Sort(target)), ("path", Field::Literal), ("name", Field::Label)],
    );
    s.add_constructor("Members", Kind::Part(alias), &[("path", Field::Literal)]);
    s.add_constructor("Wildcard", Kind::Part(pattern), &[]);
    s.add_constructor(
        "As",
        Kind::Part(pattern),
        &[("pattern", Field::Sort(pattern)), ("target", Field::Sort(target))],
    );
    s.add_constructor(
        "Equals",
        Kind::Part(pattern),
        &[("operator", Field::Sort(operator)), ("value", Field::Sort(exp))],
    );
    s.add_constructor(
        "Shape",
        Kind::Part(pattern),
        &[("operands", Field::List(exp)), ("parts", Field::List(pattern))],
    );
    s.add_constructor(
        "Alternatives",
        Kind::Part(pattern),
        &[("left", Field::Sort(pattern)), ("right", Field::Sort(pattern))],
    );
    s.add_constructor(
        "Case",
        Kind::Part(case),
        &[
            ("pattern", Field::Sort(pattern)),
            ("guard", Field::Sort(test)),
            ("body", Field::Sort(stmt)),
        ],
    );
    s.add_constructor(
        "Except",
        Kind::Part(handler),
        &[
            ("class", Field::Sort(exp)),
            ("target", Field::Sort(target)),
            ("body", Field::Sort(stmt)),
        ],
    );
    s.add_constructor("ExceptAll", Kind::Part(handler), &[("body", Field::Sort(stmt))]);
    s.add_constructor(
        "Manager",
        Kind::Part(item),
        &[("value", Field::Sort(exp)), ("target", Field::Sort(target))],
    );
    s.add_constructor(
        "Suppressor",
        Kind::Part(item),
        &[("value", Field::Sort(exp)), ("target", Field::Sort(target))],
    );
    s.add_constructor("Pass", Kind::Syntax(stmt), &[]);
    s.add_constructor("Expression", Kind::Syntax(stmt), &[("value", Field::Sort(exp))]);
    s.add_constructor(
        "Assign",
        Kind::Syntax(stmt),
        &[("targets", Field::List(target)), ("value", Field::Sort(exp))],
    );
    s.add_constructor(
        "AssignEach",
        Kind::Syntax(stmt),
        &[("targets", Field::List(target)), ("values", Field::List(exp))],
    );
    s.add_constructor(
        "UpdateLocal",
        Kind::Syntax(stmt),
        &[("name", Field::Name), ("operator", Field::Sort(operator)), ("value", Field::Sort(exp))],
    );
    s.add_constructor(
        "UpdateOpen",
        Kind::Syntax(stmt),
        &[("name", Field::Name), ("operator", Field::Sort(operator)), ("value", Field::Sort(exp))],
    );
    s.add_constructor(
        "UpdateAttribute",
        Kind::Syntax(stmt),
        &[
            ("object", Field::Sort(exp)),
            ("name", Field::Label),
            ("operator", Field::Sort(operator)),
            ("value", Field::Sort(exp)),
        ],
    );
    s.add_constructor(
        "UpdateItem",
        Kind::Syntax(stmt),
        &[
            ("object", Field::Sort(exp)),
            ("index", Field::Sort(exp)),
            ("operator", Field::Sort(operator)),
            ("value", Field::Sort(exp)),
        ],
    );
    s.add_constructor("Delete", Kind::Syntax(stmt), &[("target", Field::Sort(target))]);
    s.add_constructor("Import", Kind::Syntax(stmt), &[("aliases", Field::List(alias))]);
    s.add_constructor(
        "If",
        Kind::Syntax(stmt),
        &[("test", Field::Sort(test)), ("then", Field::Sort(stmt)), ("orelse", Field::Sort(stmt))],
    );
    s.add_constructor(
        "While",
        Kind::Syntax(stmt),
        &[("test", Field::Sort(test)), ("body", Field::Sort(stmt)), ("orelse", Field::Sort(stmt))],
    );
    s.add_constructor(
        "For",
        Kind::Syntax(stmt),
        &[
            ("target", Field::Sort(target)),
            ("iterable", Field::Sort(exp)),
            ("body", Field::Sort(stmt)),
            ("orelse", Field::Sort(stmt)),
        ],
    );
    s.add_constructor(
        "ForLiteral",
        Kind::Syntax(stmt),
        &[
            ("target", Field::Sort(target)),
            ("iterable", Field::Sort(exp)),
            ("body", Field::Sort(stmt)),
            ("orelse", Field::Sort(stmt)),
        ],
    );
    s.add_constructor(
        "ForRange",
        Kind::Syntax(stmt),
        &[
            ("target", Field::Sort(target)),
            ("iterable", Field::Sort(exp)),
            ("body", Field::Sort(stmt)),
            ("orelse", Field::Sort(stmt)),
        ],
    );
    s.add_constructor("Break", Kind::Syntax(stmt), &[]);
    s.add_constructor("Continue", Kind::Syntax(stmt), &[]);
    s.add_constructor("Return", Kind::Syntax(stmt), &[("value", Field::Sort(exp))]);
    s.add_constructor("Raise", Kind::Syntax(stmt), &[("values", Field::List(exp))]);
    s.add_constructor(
        "Assert",
        Kind::Syntax(stmt),
        &[("test", Field::Sort(test)), ("message", Field::List(exp))],
    );
    s.add_constructor(
        "Try",
        Kind::Syntax(stmt),
        &[
            ("body", Field::Sort(stmt)),
            ("handlers", Field::List(handler)),
            ("orelse", Field::Sort(stmt)),
        ],
    );
    s.add_constructor(
        "TryStar",
        Kind::Syntax(stmt),
        &[
            ("body", Field::Sort(stmt)),
            ("handlers", Field::List(handler)),
            ("orelse", Field::Sort(stmt)),
        ],
    );
    s.add_constructor(
        "Finally",
        Kind::Syntax(stmt),
        &[("body", Field::Sort(stmt)), ("cleanup", Field::Sort(stmt))],
    );
    s.add_constructor(
        "SharedFinally",
        Kind::Syntax(stmt),
        &[("body", Field::Sort(stmt)), ("cleanup", Field::Sort(stmt))],
    );
    s.add_constructor(
        "With",
        Kind::Syntax(stmt),
        &[("items", Field::List(item)), ("body", Field::Sort(stmt))],
    );
    s.add_constructor(
        "Match",
        Kind::Syntax(stmt),
        &[("subject", Field::Sort(exp)), ("cases", Field::List(case))],
    );
    s.add_constructor("Block", Kind::Group(stmt), &[("statements", Field::List(stmt))]);
    s.add_constructor(
        "Seq",
        Kind::Internal(stmt),
        &[("first", Field::Sort(stmt)), ("second", Field::Sort(stmt))],
    );
    s.add_constructor(
        "Bind",
        Kind::Internal(stmt),
        &[("target", Field::Sort(target)), ("value", Field::Value)],
    );
    s.add_constructor(
        "BindParts",
        Kind::Internal(stmt),
        &[("targets", Field::List(target)), ("whole", Field::Value)],
    );
    s.add_constructor(
        "Receive",
        Kind::Internal(stmt),
        &[("declarations", Field::List(declaration))],
    );
    s.add_constructor("Refute", Kind::Internal(stmt), &[("message", Field::List(exp))]);
    s.add_constructor(
        "Store",
        Kind::Internal(stmt),
        &[("name", Field::Name), ("value", Field::Sort(exp))],
    );
    s.add_constructor(
        "StoreOpen",
        Kind::Internal(stmt),
        &[("name", Field::Name), ("value", Field::Sort(exp))],
    );
    s.add_constructor(
        "StoreAttribute",
        Kind::Internal(stmt),
        &[("object", Field::Sort(exp)), ("name", Field::Label), ("value", Field::Sort(exp))],
    );
    s.add_constructor(
        "StoreItem",
        Kind::Internal(stmt),
        &[("object", Field::Sort(exp)), ("index", Field::Sort(exp)), ("value", Field::Sort(exp))],
    );
    s.add_constructor("Remove", Kind::Internal(stmt), &[("target", Field::Sort(target))]);
    s.add_constructor("RemoveEach", Kind::Internal(stmt), &[("targets", Field::List(target))]);
    s.add_constructor(
        "RemoveAttribute",
        Kind::Internal(stmt),
        &[("object", Field::Sort(exp)), ("name", Field::Label)],
    );
    s.add_constructor(
        "RemoveItem",
        Kind::Internal(stmt),
        &[("object", Field::Sort(exp)), ("index", Field::Sort(exp))],
    );
    s.add_constructor("Forget", Kind::Internal(stmt), &[("target", Field::Sort(target))]);
    s.add_constructor(
        "Round",
        Kind::Internal(stmt),
        &[("body", Field::Sort(stmt)), ("next", Field::Sort(stmt))],
    );
    s.add_constructor(
        "Again",
        Kind::Internal(stmt),
        &[("test", Field::Sort(test)), ("body", Field::Sort(stmt)), ("orelse", Field::Sort(stmt))],
    );
    s.add_constructor(
        "Advance",
        Kind::Internal(stmt),
        &[
            ("target", Field::Sort(target)),
            ("iterator", Field::Value),
            ("body", Field::Sort(stmt)),
            ("orelse", Field::Sort(stmt)),
        ],
    );
    s.add_constructor(
        "Iterate",
        Kind::Internal(stmt),
        &[
            ("target", Field::Sort(target)),
            ("iterator", Field::Value),
            ("body", Field::Sort(stmt)),
            ("orelse", Field::Sort(stmt)),
        ],
    );
    s.add_constructor(
        "Clauses",
        Kind::Internal(stmt),
        &[
            ("collection", Field::Value),
            ("clauses", Field::List(clause)),
            ("element", Field::List(exp)),
        ],
    );
    s.add_constructor(
        "Collect",
        Kind::Internal(stmt),
        &[("collection", Field::Value), ("element", Field::List(exp))],
    );
    s.add_constructor(
        "Handlers",
        Kind::Internal(stmt),
        &[("exception", Field::Value), ("handlers", Field::List(handler))],
    );
    s.add_constructor(
        "Handle",
        Kind::Internal(stmt),
        &[
            ("exception", Field::Value),
            ("target", Field::Sort(target)),
            ("body", Field::Sort(stmt)),
        ],
    );
    s.add_constructor(
        "Unhandled",
        Kind::Internal(stmt),
        &[("group", Field::Value), ("handlers", Field::List(handler))],
    );
    s.add_constructor(
        "Handling",
        Kind::Internal(stmt),
        &[
            ("handler", Field::Sort(stmt)),
            ("group", Field::Value),
            ("handlers", Field::List(handler)),
        ],
    );
    s.add_constructor(
        "Handled",
        Kind::Internal(stmt),
        &[("group", Field::Value), ("handlers", Field::List(handler))],
    );
    s.add_constructor("Resuming", Kind::Internal(stmt), &[("cleanup", Field::Sort(stmt))]);
    s.add_constructor(
        "Managing",
        Kind::Internal(stmt),
        &[("items", Field::List(item)), ("body", Field::Sort(stmt))],
    );
    s.add_constructor(
        "Entering",
        Kind::Internal(stmt),
        &[
            ("manager", Field::Sort(exp)),
            ("target", Field::Sort(target)),
            ("body", Field::Sort(stmt)),
            ("suppresses", Field::Value),
        ],
    );
    s.add_constructor(
        "Exiting",
        Kind::Internal(stmt),
        &[("body", Field::Sort(stmt)), ("manager", Field::Value), ("suppresses", Field::Value)],
    );
    s.add_constructor(
        "Cases",
        Kind::Internal(stmt),
        &[("subject", Field::Value), ("cases", Field::List(case))],
    );
    s.add_constructor(
        "Captures",
        Kind::Internal(stmt),
        &[("subject", Field::Value), ("pattern", Field::Sort(pattern))],
    );
    s.add_constructor(
        "PartsCapture",
        Kind::Internal(stmt),
        &[("subject", Field::Value), ("parts", Field::List(pattern))],
    );
    s.add_constructor(
        "Passed",
        Kind::Part(declaration),
        &[("parameter", Field::Label), ("passing", Field::Literal)],
    );
    s.add_constructor(
        "Owned",
        Kind::Part(declaration),
        &[("variable", Field::Label), ("levels", Field::Literal)],
    );
    s.add_constructor("Received", Kind::Part(declaration), &[("target", Field::Sort(target))]);
    s.add_constructor(
        "Function",
        Kind::Group(code),
        &[
            ("name", Field::Label),
            ("parameters", Field::Names),
            ("declarations", Field::List(declaration)),
            ("locals", Field::Names),
            ("body", Field::Sort(stmt)),
        ],
    );
    s.add_constructor("Frame", Kind::Internal(code), &[("body", Field::Sort(stmt))]);
    s.add_constructor("Skip", Kind::Value, &[]);
    s.add_constructor("return", Kind::Exit, &[("value", Field::Value)]);
    s.add_constructor("raise", Kind::Exit, &[]);
    s.add_constructor("break", Kind::Exit, &[]);
    s.add_constructor("continue", Kind::Exit, &[]);
    s.add_constructor("fail", Kind::Exit, &[]);
    s.add_negation(syntax::OPPOSITE);
    s.add_jump(syntax::BREAK);
    s.add_jump(syntax::CONTINUE);
    s.add_jump(syntax::RETURN);
    s.add_jump(syntax::RAISE);
    s.add_primitive(
        Primitive::new("truth", 1, Role::Pure)
            .means(Operator::Truth)
            .means(Operator::Looks)
            .may_end_with(exit::RAISE)
            .hooking("__bool__", None)
            .hooking("__len__", None)
            .reentrant(),
    );
    s.add_primitive(Primitive::new("plain_truth", 1, Role::Pure).means(Operator::Truth));
    s.add_primitive(
        Primitive::new("not", 1, Role::Pure)
            .means(Operator::Not)
            .means(Operator::Looks)
            .may_end_with(exit::RAISE)
            .hooking("__bool__", None)
            .hooking("__len__", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("unary", 2, Role::Pure)
            .means(Operator::Looks)
            .refusing(1, Constant::Nil)
            .may_end_with(exit::RAISE)
            .hooking("__neg__", Some(Constant::text("-")))
            .hooking("__pos__", Some(Constant::text("+")))
            .hooking("__invert__", Some(Constant::text("~")))
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("add", 2, Role::Pure)
            .means(Operator::Concatenate)
            .refusing_if(0..=0, Constant::Nil, &[(1, Given::Constant)])
            .refusing_if(1..=1, Constant::Nil, &[(0, Given::Constant)])
            .may_end_with(exit::RAISE)
            .hooking("__add__", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("binary", 3, Role::Pure)
            .refusing_if(
                1..=1,
                Constant::Nil,
                &[
                    (2, Given::Constant),
                    (
                        0,
                        Given::OneOf(vec![
                            Constant::text("-"),
                            Constant::text("*"),
                            Constant::text("/"),
                            Constant::text("//"),
                            Constant::text("**"),
                            Constant::text("@"),
                            Constant::text("<<"),
                            Constant::text(">>"),
                            Constant::text("&"),
                            Constant::text("|"),
                            Constant::text("^"),
                            Constant::text("<"),
                            Constant::text("<="),
                            Constant::text(">"),
                            Constant::text(">="),
                            Constant::text("%"),
                            Constant::text("in"),
                            Constant::text("not in"),
                        ]),
                    ),
                ],
            )
            .refusing_if(
                2..=2,
                Constant::Nil,
                &[
                    (1, Given::Constant),
                    (
                        0,
                        Given::OneOf(vec![
                            Constant::text("-"),
                            Constant::text("*"),
                            Constant::text("/"),
                            Constant::text("//"),
                            Constant::text("**"),
                            Constant::text("@"),
                            Constant::text("<<"),
                            Constant::text(">>"),
                            Constant::text("&"),
                            Constant::text("|"),
                            Constant::text("^"),
                            Constant::text("<"),
                            Constant::text("<="),
                            Constant::text(">"),
                            Constant::text(">="),
                        ]),
                    ),
                ],
            )
            .refusing_if(
                2..=2,
                Constant::Nil,
                &[(1, Given::Number), (0, Given::OneOf(vec![Constant::text("%")]))],
            )
            .refusing_if(
                2..=2,
                Constant::Nil,
                &[(0, Given::OneOf(vec![Constant::text("in"), Constant::text("not in")]))],
            )
            .may_end_with(exit::RAISE)
            .hooking("__sub__", Some(Constant::text("-")))
            .hooking("__mul__", Some(Constant::text("*")))
            .hooking("__truediv__", Some(Constant::text("/")))
            .hooking("__floordiv__", Some(Constant::text("//")))
            .hooking("__mod__", Some(Constant::text("%")))
            .hooking("__pow__", Some(Constant::text("**")))
            .hooking("__matmul__", Some(Constant::text("@")))
            .hooking("__lshift__", Some(Constant::text("<<")))
            .hooking("__rshift__", Some(Constant::text(">>")))
            .hooking("__and__", Some(Constant::text("&")))
            .hooking("__or__", Some(Constant::text("|")))
            .hooking("__xor__", Some(Constant::text("^")))
            .hooking("__eq__", Some(Constant::text("==")))
            .hooking("__ne__", Some(Constant::text("!=")))
            .hooking("__eq__", Some(Constant::text("!=")))
            .hooking("__lt__", Some(Constant::text("<")))
            .hooking("__le__", Some(Constant::text("<=")))
            .hooking("__gt__", Some(Constant::text(">")))
            .hooking("__ge__", Some(Constant::text(">=")))
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("is_singleton", 2, Role::Pure).means(Operator::Equal).means(Operator::Exact),
    );
    s.add_primitive(
        Primitive::new("is_not_singleton", 2, Role::Pure)
            .means(Operator::NotEqual)
            .means(Operator::Exact),
    );
    s.add_primitive(Primitive::new("identity", 3, Role::Pure).means(Operator::Looks));
    s.add_primitive(
        Primitive::new("check_divisor", 2, Role::Pure)
            .means(Operator::Divide)
            .means(Operator::Overloaded)
            .means(Operator::Looks),
    );
    s.add_primitive(
        Primitive::new("check_needed", 1, Role::Pure)
            .means(Operator::Looks)
            .refusing(0, Constant::Nil),
    );
    s.add_primitive(
        Primitive::new("load", 1, Role::Reads).means(Operator::Strict).may_end_with(exit::RAISE),
    );
    s.add_primitive(Primitive::new("load_parameter", 1, Role::Reads));
    s.add_primitive(Primitive::new("load_open", 1, Role::Reads).may_end_with(exit::RAISE));
    s.add_primitive(Primitive::new("store", 2, Role::Writes).reentrant());
    s.add_primitive(Primitive::new("unbind", 1, Role::Unbinds).reentrant());
    s.add_primitive(Primitive::new("enter", 2, Role::Calls).refusing(0, Constant::Nil));
    s.add_primitive(
        Primitive::new("get_attribute", 2, Role::Heap)
            .means(Operator::Get)
            .means(Operator::Attribute)
            .means(Operator::Strict)
            .refusing(0, Constant::Nil)
            .may_end_with(exit::RAISE)
            .hooking("__getattribute__", None)
            .hooking("__getattr__", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("get_special", 2, Role::Heap)
            .means(Operator::Get)
            .means(Operator::Attribute)
            .means(Operator::Strict)
            .may_end_with(exit::RAISE)
            .hooking("__getattribute__", None)
            .hooking("__getattr__", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("get_item", 2, Role::Heap)
            .means(Operator::Get)
            .means(Operator::Strict)
            .refusing(0, Constant::Nil)
            .may_end_with(exit::RAISE)
            .hooking("__getitem__", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("set_attribute", 3, Role::Heap)
            .means(Operator::Set)
            .means(Operator::Attribute)
            .refusing(0, Constant::Nil)
            .may_end_with(exit::RAISE)
            .hooking("__setattr__", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("set_item", 3, Role::Heap)
            .means(Operator::Set)
            .refusing(0, Constant::Nil)
            .may_end_with(exit::RAISE)
            .hooking("__setitem__", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("remove_attribute", 2, Role::Heap)
            .means(Operator::Remove)
            .means(Operator::Attribute)
            .refusing(0, Constant::Nil)
            .may_end_with(exit::RAISE)
            .hooking("__delattr__", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("remove", 2, Role::Heap)
            .means(Operator::Remove)
            .refusing(0, Constant::Nil)
            .may_end_with(exit::RAISE)
            .hooking("__delitem__", None)
            .reentrant(),
    );
    s.add_primitive(Primitive::new("entry", 2, Role::Heap).means(Operator::Entry));
    s.add_primitive(
        Primitive::new("entries", 1, Role::Heap)
            .means(Operator::Entries)
            .refusing(0, Constant::Nil)
            .may_end_with(exit::RAISE)
            .reentrant(),
    );
    s.add_primitive(Primitive::new("spread", 1, Role::Heap).means(Operator::Spread));
    s.add_primitive(
        Primitive::new("build", 1, Role::Heap)
            .means(Operator::Record)
            .means(Operator::Sequence)
            .of_kind("list"),
    );
    s.add_primitive(
        Primitive::new("build_tuple", 1, Role::Heap)
            .means(Operator::Record)
            .means(Operator::Sequence)
            .of_kind("tuple"),
    );
    s.add_primitive(
        Primitive::new("build_hashed", 1, Role::Heap)
            .means(Operator::Record)
            .means(Operator::Mapping)
            .may_end_with(exit::RAISE)
            .of_kind("dict")
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("build_set", 1, Role::Heap)
            .means(Operator::Record)
            .may_end_with(exit::RAISE)
            .of_kind("set")
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("empty_dict", 0, Role::Heap)
            .means(Operator::Record)
            .means(Operator::Mapping)
            .of_kind("dict"),
    );
    s.add_primitive(
        Primitive::new("empty_set", 0, Role::Heap).means(Operator::Record).of_kind("set"),
    );
    s.add_primitive(
        Primitive::new("collect", 2, Role::Heap)
            .means(Operator::Append)
            .may_end_with(exit::RAISE)
            .reentrant(),
    );
    s.add_primitive(Primitive::new("bundle", 1, Role::Heap));
    s.add_primitive(Primitive::new("interpolate", 1, Role::Heap).means(Operator::Looks));
    s.add_primitive(
        Primitive::new("format", 2, Role::Heap)
            .means(Operator::Looks)
            .may_end_with(exit::RAISE)
            .hooking("__format__", None)
            .hooking("__str__", None)
            .hooking("__repr__", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("unpack", 1, Role::Heap)
            .means(Operator::Iterate)
            .refusing(0, Constant::Nil)
            .may_end_with(exit::RAISE)
            .hooking("__iter__", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("iterator", 1, Role::Heap)
            .means(Operator::Iterate)
            .refusing(0, Constant::Nil)
            .may_end_with(exit::RAISE)
            .hooking("__iter__", None)
            .hooking("__aiter__", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("advance", 1, Role::Heap)
            .means(Operator::Looks)
            .may_end_with(exit::RAISE)
            .hooking("__next__", None)
            .hooking("__anext__", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("part", 1, Role::Heap)
            .means(Operator::Element)
            .hooking("__next__", None)
            .hooking("__anext__", None),
    );
    s.add_primitive(
        Primitive::new("part_at", 2, Role::Heap).means(Operator::Element).hooking("__next__", None),
    );
    s.add_primitive(
        Primitive::new("is_empty", 1, Role::Heap).means(Operator::Looks).means(Operator::Unlikely),
    );
    s.add_primitive(Primitive::new("closure", 2, Role::Heap).means(Operator::Closure));
    s.add_primitive(Primitive::new("generator", 2, Role::Heap).means(Operator::Generator));
    s.add_primitive(
        Primitive::new("start_generator", 2, Role::Heap)
            .means(Operator::Generator)
            .means(Operator::Starts),
    );
    s.add_primitive(Primitive::new("handed", 0, Role::Heap).means(Operator::Handed));
    s.add_primitive(
        Primitive::new("suspend", 1, Role::Heap)
            .means(Operator::Yield)
            .may_end_with(exit::RAISE)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("delegate", 1, Role::Heap)
            .means(Operator::Delegate)
            .may_end_with(exit::RAISE)
            .hooking("__iter__", None)
            .hooking("__await__", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("build_class", 2, Role::Heap)
            .means(Operator::Class)
            .may_end_with(exit::RAISE)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("import", 1, Role::Heap)
            .means(Operator::Import)
            .may_end_with(exit::RAISE)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("import_all", 1, Role::Heap)
            .means(Operator::ImportAll)
            .may_end_with(exit::RAISE)
            .reentrant(),
    );
    s.add_primitive(Primitive::new("throw", 1, Role::Heap).means(Operator::Raise).reentrant());
    s.add_primitive(Primitive::new("refute", 1, Role::Heap).reentrant());
    s.add_primitive(Primitive::new("caught", 0, Role::Heap));
    s.add_primitive(
        Primitive::new("catches", 2, Role::Heap)
            .means(Operator::Catches)
            .may_end_with(exit::RAISE)
            .reentrant(),
    );
    s.add_primitive(Primitive::new("has_rest", 1, Role::Heap).means(Operator::Looks));
    s.add_primitive(Primitive::new("postpone", 1, Role::Heap));
    s.add_primitive(Primitive::new("postponed", 0, Role::Heap));
    s.add_primitive(Primitive::new("way_out", 0, Role::Heap));
    s.add_primitive(
        Primitive::new("enter_context", 1, Role::Heap)
            .means(Operator::Looks)
            .refusing(0, Constant::Nil)
            .may_end_with(exit::RAISE)
            .hooking("__enter__", None)
            .hooking("__aenter__", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("exit_context", 1, Role::Heap)
            .means(Operator::Looks)
            .may_end_with(exit::RAISE)
            .hooking("__exit__", None)
            .hooking("__aexit__", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("swallows", 1, Role::Heap)
            .means(Operator::Looks)
            .means(Operator::Unlikely)
            .may_end_with(exit::RAISE)
            .hooking("__exit__", None)
            .hooking("__aexit__", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("suppresses", 1, Role::Heap)
            .means(Operator::Looks)
            .may_end_with(exit::RAISE)
            .hooking("__exit__", None)
            .hooking("__aexit__", None)
            .reentrant(),
    );
    s.add_primitive(Primitive::new("opaque", 0, Role::Heap).means(Operator::Looks));
    s.add_primitive(Primitive::new("argument", 0, Role::Heap));
    s.add_primitive(
        Primitive::new("class_lookup", 1, Role::Heap).may_end_with(exit::RAISE).reentrant(),
    );
    s.add_primitive(
        Primitive::new("touch_namespace", 0, Role::Heap).may_end_with(exit::RAISE).reentrant(),
    );
    s.add_primitive(Primitive::new("known", 1, Role::Heap));
    s.add_primitive(
        Primitive::new("annotate", 0, Role::Heap).may_end_with(exit::RAISE).reentrant(),
    );
    s.add_primitive(
        Primitive::new("take_signals", 0, Role::Heap).may_end_with(exit::RAISE).reentrant(),
    );
    s.add_primitive(Primitive::new("finalize", 0, Role::Heap).reentrant());
    s.add_primitive(Primitive::new("is_optimised", 0, Role::Heap).means(Operator::Unlikely));
    s.add_primitive(Primitive::new("fits", 2, Role::Heap).may_end_with(exit::RAISE).reentrant());
    s.add_primitive(Primitive::new("piece", 1, Role::Heap));
    s.add_primitive(Primitive::new("stray_jump", 0, Role::Heap).halting());
    s
}
