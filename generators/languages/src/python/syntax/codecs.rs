//! Python's names for encodings, in lower case and without punctuation.

use encoding_rs::*;

/// How a file in some encoding can be read.
pub(super) enum Codec {
    /// It may know more characters than Python's codec, or read a few beyond ASCII otherwise.
    Known(&'static Encoding),
    /// We know only that each ASCII byte is itself, and that no other byte is part of ASCII text.
    ExtendsAscii,
}

#[rustfmt::skip]
static KNOWN: &[(&Encoding, &str)] = &[
    (UTF_8, "utf8 u8 utf utf8ucs2 utf8ucs4 cp65001 utf8sig"),
    (BIG5, "big5 big5tw csbig5 xmactradchinese big5hkscs hkscs cp950 950 ms950"),
    (EUC_JP, "eucjp ujis"),
    (EUC_KR, "euckr korean ksc5601 ksc56011987 ksx1001 xmackorean cp949 949 ms949 uhc"),
    (GB18030, "gb18030 gb180302000 gbk 936 cp936 ms936 gb2312 chinese csiso58gb231280 euccn \
        eucgb2312cn gb23121980 gb231280 isoir58 xmacsimpchinese"),
    (IBM866, "cp866 866 csibm866 ibm866"),
    (ISO_2022_JP, "iso2022jp csiso2022jp iso2022jp1 iso2022jp2 iso2022jp2004 iso2022jp3 iso2022jpext"),
    (ISO_8859_2, "iso88592 csisolatin2 iso885921987 isoir101 l2 latin2"),
    (ISO_8859_3, "iso88593 csisolatin3 iso885931988 isoir109 l3 latin3"),
    (ISO_8859_4, "iso88594 csisolatin4 iso885941988 isoir110 l4 latin4"),
    (ISO_8859_5, "iso88595 csisolatincyrillic cyrillic iso885951988 isoir144"),
    (ISO_8859_6, "iso88596 arabic asmo708 csisolatinarabic ecma114 iso885961987 isoir127"),
    (ISO_8859_7, "iso88597 csisolatingreek ecma118 elot928 greek greek8 iso885971987 isoir126"),
    (ISO_8859_8, "iso88598 csisolatinhebrew hebrew iso885981988 isoir138"),
    (ISO_8859_10, "iso885910 csisolatin6 iso8859101992 isoir157 l6 latin6"),
    (ISO_8859_13, "iso885913 l7 latin7"),
    (ISO_8859_14, "iso885914 iso8859141998 isoceltic isoir199 l8 latin8"),
    (ISO_8859_15, "iso885915 l9 latin9"),
    (ISO_8859_16, "iso885916 iso8859162001 isoir226 l10 latin10"),
    (KOI8_R, "koi8r cskoi8r"),
    (KOI8_U, "koi8u"),
    (MACINTOSH, "macroman macintosh"),
    (SHIFT_JIS, "shiftjis csshiftjis sjis xmacjapanese cp932 932 ms932 mskanji windows31j"),
    (WINDOWS_874, "cp874 windows874 iso885911 thai iso8859112001 tis620 tis6200 tis62025290 tis62025291 \
        isoir166"),
    (WINDOWS_1250, "cp1250 1250 windows1250"),
    (WINDOWS_1251, "cp1251 1251 windows1251"),
    (WINDOWS_1252, "cp1252 1252 windows1252 latin1 8859 cp819 csisolatin1 ibm819 iso8859 iso88591 \
        iso885911987 isoir100 l1 latin isolatin1 ascii 646 ansix341968 ansix341986 cp367 \
        csascii ibm367 iso646us iso646irv1991 isoir6 us usascii charmap"),
    (WINDOWS_1253, "cp1253 1253 windows1253"),
    (WINDOWS_1254, "cp1254 1254 windows1254 iso88599 csisolatin5 iso885991989 isoir148 l5 latin5"),
    (WINDOWS_1255, "cp1255 1255 windows1255"),
    (WINDOWS_1256, "cp1256 1256 windows1256"),
    (WINDOWS_1257, "cp1257 1257 windows1257"),
    (WINDOWS_1258, "cp1258 1258 windows1258"),
    (X_MAC_CYRILLIC, "maccyrillic"),
];

const EXTENDING_ASCII: &str = "cp437 437 cspc8codepage437 ibm437 cp720 cp737 cp775 775 cspc775baltic ibm775 cp850 \
    850 cspc850multilingual ibm850 cp852 852 cspcp852 ibm852 cp855 855 csibm855 ibm855 \
    cp856 cp857 857 csibm857 ibm857 cp858 858 csibm858 ibm858 cp860 860 csibm860 ibm860 \
    cp861 861 cpis csibm861 ibm861 cp862 862 cspc862latinhebrew ibm862 cp863 863 \
    csibm863 ibm863 cp865 865 csibm865 ibm865 cp869 869 cpgr csibm869 ibm869 cp1006 \
    cp1125 1125 ibm1125 cp866u ruscii eucjis2004 jisx0213 eucjisx0213 hproman8 roman8 r8 \
    cshproman8 cp1051 ibm1051 koi8t kz1048 rk1048 strk10482002 maccroatian macgreek \
    maciceland maclatin2 maccentraleurope maccenteuro macromanian macturkish palmos \
    ptcp154 csptcp154 pt154 cp154 cyrillicasian";

pub(super) fn find(name: &str) -> Option<Codec> {
    let name = name.to_ascii_lowercase().replace('_', "-");
    // Python lets anything follow these, since Emacs writes `utf-8-unix`.
    let stems = ["utf-8-", "latin-1-", "iso-8859-1-", "iso-latin-1-"];
    let stem = stems.into_iter().find(|stem| name.starts_with(stem));
    let name = stem.unwrap_or(&name).replace(['-', '.'], "");
    let is_among = |names: &str| names.split(' ').any(|listed| listed == name);
    let known = KNOWN.iter().find(|(_, names)| is_among(names));
    known
        .map(|(encoding, _)| Codec::Known(encoding))
        .or_else(|| is_among(EXTENDING_ASCII).then_some(Codec::ExtendsAscii))
}
