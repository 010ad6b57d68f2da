// Muestra los primos que no pasan de un tope.
Algoritmo Primos
	Leer tope
	Para numero Desde 2 Hasta tope
		Si EsPrimo(numero) Entonces
			Mostrar numero, " " Sin Saltar
		Fin Si
	Fin Para
	Esperar Tecla
FinAlgoritmo

Funcion primo = EsPrimo(n)
	primo = n = 2 O n Es Impar
	divisor = 3
	Mientras primo Y divisor <= RC(n) Hacer
		primo = n No Es Divisible Por divisor
		divisor = divisor + 2
	Fin Mientras
Fin Funcion
