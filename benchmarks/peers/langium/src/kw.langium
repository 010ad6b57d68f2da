// kw, with the statement types that the benchmarks' programs declare written in. Line ends mean nothing here.
grammar Kw

entry Program: items+=(Statement | Define | Extern | Import)*;

Define: 'DEFINE' Pattern body=Statement;
Extern: 'EXTERN' Pattern;
Import: 'IMPORT' path=TEXT;

fragment Pattern:
    'DRIVE' holes+=Hole 'AT' holes+=Hole
    | 'SAY' holes+=Hole
    | 'REPEAT' holes+=Hole 'TIMES' holes+=Hole
    | 'UNLESS' holes+=Hole holes+=Hole;
Hole: '<' name=NAME ':' (type=Type | kind=('statement' | 'statements')) '>';

Statement: Put | Write | Pass | While | Block | Variable | Do | Case | Drive | Say | Repeat | Unless;

Put: 'PUT' value=Expression 'IN' target=Address;
Write: 'WRITE' value=Expression;
Pass: {infer Pass} 'PASS';
While: 'WHILE' test=Expression body=Statement;
Block: 'BEGIN' body+=Statement+ 'END';
Variable: 'VAR' name=NAME 'IS' type=Type;
Do: 'DO' hole=[Hole:NAME];
Case: arms+=Arm+ 'ELSE' otherwise=Statement;
Arm: 'CASE' test=Expression then=Statement;
Drive: 'DRIVE' metres=Expression 'AT' speed=Expression;
Say: 'SAY' message=Expression;
Repeat: 'REPEAT' count=Expression 'TIMES' body=Statement;
Unless: 'UNLESS' test=Expression body=Statement;

Type: simple=('number' | 'text' | 'boolean') | 'list' 'of' element=Type;

type Named = Variable | Hole;
Address: variable=[Named:NAME] ('[' indexes+=Expression ']')*;

Expression: Logic;
infix Logic on Negation: 'and' > 'or';
Negation infers Expression: {infer Not} 'not' operand=Negation | Binary;
infix Binary on Unary: '*' | '/' > '+' | '-' > '=' | '<>' | '<' | '<=' | '>' | '>=';
Unary infers Expression: {infer Minus} '-' operand=Unary | Indexed;
Indexed infers Expression: Operand ({infer Element.list=current} '[' index=Expression ']')*;
Operand infers Expression:
    {infer NumberLiteral} value=NUMBER
    | {infer TextLiteral} value=TEXT
    | {infer BooleanLiteral} value=('true' | 'false')
    | {infer Use} variable=[Named:NAME]
    | {infer ListLiteral} '[' items+=Expression (',' items+=Expression)* ']'
    | '(' Expression ')';

terminal NAME: /[a-z]\w*/;
terminal NUMBER returns number: /[0-9]+(\.[0-9]+)?/;
terminal TEXT: /"(\\.|[^"\\\n])*"/;
hidden terminal WS: /\s+/;
hidden terminal COMMENT: /#[^\n\r]*/;
