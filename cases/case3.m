function mpc = case3
% A slack, a load and a generator in a triangle, from a flat start.
% The figures are those of example 6.10 in H. Saadat, Power System Analysis, 1999.

mpc.version = '2';
mpc.baseMVA = 100;

%	bus_i	type	Pd	Qd	Gs	Bs	area	Vm	Va	baseKV	zone	Vmax	Vmin
mpc.bus = [
	1	3	0	0	0	0	1	1.05	0	0	1	1.1	0.9;
	2	1	400	250	0	0	1	1	0	0	1	1.1	0.9;
	3	2	0	0	0	0	1	1.04	0	0	1	1.1	0.9;
];

%	bus	Pg	Qg	Qmax	Qmin	Vg	mBase	status	Pmax	Pmin
mpc.gen = [
	1	0	0	Inf	-Inf	1.05	100	1	Inf	0;
	3	200	0	Inf	-Inf	1.04	100	1	Inf	0;
];

%	fbus	tbus	r	x	b	rateA	rateB	rateC	ratio	angle	status	angmin	angmax
mpc.branch = [
	1	2	0.02	0.04	0	0	0	0	0	0	1	-360	360;
	1	3	0.01	0.03	0	0	0	0	0	0	1	-360	360;
	2	3	0.0125	0.025	0	0	0	0	0	0	1	-360	360;
];
