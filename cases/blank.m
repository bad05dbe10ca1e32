function mpc = blank
% One slack bus, to build a grid on.
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 0 1 1.1 0.9];
mpc.gen = [1 0 0 9999 -9999 1 100 1 9999 0];
mpc.branch = [];
