PROGRAM Primes;
Const Limit = $14;
VAR sieve: array [2..20] of Boolean; i, count: Integer;
    mean: Real;

{ Euclid's algorithm } (* with (* nested *) comments *)
function Gcd(a, b: Integer): Integer;
begin
  if b = 0 then Result := a else Result := gcd(b, a mod b)
end;

procedure Strike(from, step: Integer; mark: Boolean);
var k: Integer;
begin
  k := from;
  while not (k > Limit) do begin sieve[k] := mark; k := k + step end
end;

procedure Report;
begin
  case count of 7: writeln('seven'); 8: WriteLn('it''s eight'); end
end;

BEGIN
  read(count);
  Strike(2, 1, true);
  for i := 2 to Limit do
    if sieve[i] then begin count := count + 1; Strike(i * i, i, false) end;
  count := count - 1;
  Report;
  repeat count := count div 2 until count < 2;
  writeln(count, GCD(12, 18), 7 / 2, trunc(2.5e1), sieve[19])
END.
