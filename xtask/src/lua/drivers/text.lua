-- Exercises Penlight's strings, parsers and printers.

local stringx, stringio, pretty = require "pl.stringx", require "pl.stringio", require "pl.pretty"
local lexer, xml, template = require "pl.lexer", require "pl.xml", require "pl.template"
local config, data, sip = require "pl.config", require "pl.data", require "pl.sip"
local path, url, utils = require "pl.path", require "pl.url", require "pl.utils"

for _, text in ipairs { "", "  one two\tthree  ", "a,b,,c", "first\r\nsecond\n\n  third", "12" } do
  for _, name in ipairs {
    "split", "splitlines", "strip", "lstrip", "rstrip", "title", "expandtabs", "isdigit",
    "isalpha", "quote_string", "dedent", "wrap", "fill",
  } do
    stringx[name](text)
  end
  for _, name in ipairs { "split", "count", "partition", "rpartition", "startswith", "rfind" } do
    stringx[name](text, ",")
  end
  for _, name in ipairs { "center", "ljust", "rjust", "shorten", "indent" } do
    stringx[name](text, 8)
  end
end
print(stringx.Template "$a and ${b}":substitute { a = 1, b = 2 })

local value = { 1, "two", { 3.5, true }, ["a key"] = { nested = "x\ny" }, ["end"] = 0 }
assert(pretty.read(pretty.write(value)) and not pretty.read "{ function() end }")
value.cycle = value
print(pretty.write(value, ""), pretty.number(1234567, "M"), pretty.number(1234567, "T"))

for _ in lexer.lua "for i = 1, 0x10 do -- note\n  s = [[long]] .. 'a\\'b' end" do end
for _ in lexer.cpp '#include <a>\nint x = 1e3; /* note */ char c = \'c\'; "s";' do end
local tokens = lexer.scan "(a, b(c), 1)"
tokens()
lexer.get_separated_list(tokens)

local document = xml.parse("<?xml version='1.0'?><a x='1'><b>t &amp; u</b><c/></a>", false, true)
print(xml.tostring(document, "", "  "), document:child_with_name "b":get_text())
assert(xml.compare(document, xml.clone(document)) and not xml.compare(document, xml.new "a"))
document:match "<a x='$x'><b>$text</b></a>"
xml.walk(document, true, print)
print(xml.elem("p", { "$v", id = "$v" }):subst { v = "1" })

print(template.substitute("# for i = 1, n do\nline $(i)\n# end\n", { n = 2 }))
assert(not template.substitute("# if then\n", {}))
assert(config.read(stringio.open "# note\n[main]\nsize = 10\nlist = 1,2\nlong = a \\\n b\n").main)
local sheet = assert(data.read(stringio.open "x,y\n1,2\n3,4\n"))
for _ in sheet:select "x where y > 2" do end
sheet:write_row(stringio.create(), sheet:column_by_name "y")
assert(sip.match("$v = $q $d", "key = 'v' 12", {}))

local reader = stringio.open "12 rest\nline\nend"
print(reader:read("*n", "*l", 2), reader:seek "set", reader:read "*a")
for _, name in ipairs { "/a/./b/../c.txt", "a//b/", "../x", "" } do
  print(path.normpath(name), path.splitext(name), path.abspath(name), path.join(name, "/y", "z"))
  print(path.relpath(name, "/a"), path.common_prefix(name, "/a/b"), path.isdir(name))
end
print(url.unquote(url.quote("a b&c", true)), utils.quote_arg { "a b", "" }, utils.splitv "a b")
for _ in utils.npairs(utils.pack(1, nil, 3)) do end

local Date = require "pl.Date"
local date = Date.Format "yyyy-mm-dd":parse "2020-02-29"
print(date:add { day = 1 }, date:last_day(), date:is_weekend(), Date.Format():parse "3 May 2011 4pm")

local arguments = require "pl.lapp".process_options_string([[
Usage
  -v,--verbose  Talk
  -n (default 3)  Count
  -m (fast|slow default fast)  Mode
  <names...> (string)  Names
]], { "-vn", "5", "-m", "slow", "a", "b" })
assert(arguments.n == 5)
