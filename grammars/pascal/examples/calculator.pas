(* Reads a formula from each line, and writes its value. *)
program calculator(input, output);

type
  kind = (number, negation, operation);
  formula = ^part;
  part = record
    case tag: kind of
      number: (value: real);
      negation: (operand: formula);
      operation: (
        sign: char;
        left, right: formula
      )
  end;

var
  ch: char;

procedure advance;
begin
  repeat
    if eoln then ch := '.' else read(ch)
  until ch <> ' '
end;

function sum: formula; forward;

function joined(signs: char;
                function side: formula): formula;
var
  whole, f: formula;

  function wanted: Boolean;
  begin
    case signs of
      '+': wanted := ch in ['+', '-'];
      '*': wanted := ch in ['*', '/']
    end
  end;

begin
  whole := side;
  while wanted do
  begin
    new(f, operation);
    f^.tag := operation;
    f^.sign := ch;
    advance;
    f^.left := whole;
    f^.right := side;
    whole := f
  end;
  joined := whole
end;

function factor: formula;
var
  f: formula;
begin
  if ch = '(' then
  begin
    advance;
    f := sum;
    advance
  end
  else if ch = '-' then
  begin
    advance;
    new(f, negation);
    f^.tag := negation;
    f^.operand := factor
  end
  else
  begin
    new(f, number);
    f^.tag := number;
    f^.value := 0.0;
    while (ch >= '0') and (ch <= '9') do
    begin
      f^.value := 10 * f^.value + (ord(ch) - ord('0'));
      advance
    end
  end;
  factor := f
end;

function product: formula;
begin
  product := joined('*', factor)
end;

function sum;
begin
  sum := joined('+', product)
end;

function worth(f: formula): real;
begin
  with f^ do
    case tag of
      number: worth := value;
      negation: worth := -worth(operand);
      operation:
        case sign of
          '+': worth := worth(left) + worth(right);
          '-': worth := worth(left) - worth(right);
          '*': worth := worth(left) * worth(right);
          '/': worth := worth(left) / worth(right);
        end
    end
end;

begin
  while not eof do
  begin
    advance;
    writeln(worth(sum):12:3);
    readln
  end
end.
