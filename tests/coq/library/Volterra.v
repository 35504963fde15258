(** Volterra's function x - a - a ln (x / a), which measures how far x is from a.

    At a = 0 it is just x. So each inequality here serves both equilibria: the disease-free state,
    where the infected compartments rest at 0, and the endemic state, where they do not. *)

Require Export Calculus.

Definition volterra (a x : real) := x - a - a * (ln x - ln a).

(** Where it makes sense. *)
Definition fits (a x : real) := (a = 0 /\ 0 <= x) \/ (0 < a /\ 0 < x).

(** A contact rate that levels off as v grows. *)
Definition saturated (alpha v : real) := v / (v * alpha + 1).

Lemma fits_sum a b x y : fits a x -> fits b y -> fits (a + b) (x + y).
Proof. unfold fits. lra. Qed.

Lemma fits_product a b x y : fits a x -> fits b y -> fits (a * b) (x * y).
Proof. intros [[-> ?]|[? ?]] [[-> ?]|[? ?]]; [left|left|left|right]; nra. Qed.

Lemma fits_itself a : 0 <= a -> fits a a.
Proof. unfold fits. lra. Qed.

Lemma fits_saturated alpha a x :
  0 <= alpha -> fits a x -> fits (saturated alpha a) (saturated alpha x).
Proof.
  intros ? fit. apply fits_product; trivial.
  right. split; apply Rinv_0_lt_compat; destruct fit; nra.
Qed.

Lemma volterra_derive (f : real -> real) (a t d : real) :
  fits a (f t) -> is_derive f t d -> is_derive (fun s => volterra a (f s)) t ((1 - a / f t) * d).
Proof.
  intros [[-> _]|[? ?]] derivative; unfold volterra.
  - apply (is_derive_ext f); [intro; simpl; ring|].
    now replace ((1 - 0 / f t) * d) with d by lra.
  - auto_derive; [repeat split; trivial; now exists d|].
    rewrite (is_derive_unique (fun s : real => f s) _ _ derivative). field. lra.
Qed.

(** ** Inequalities. Each is ln z <= z - 1, for a well-chosen z. *)

Lemma tangent a x : 0 < a -> 0 < x -> ln x - ln a <= x / a - 1.
Proof.
  intros. rewrite <- ln_div by trivial.
  generalize (exp_ineq1_le (ln (x / a))). rewrite exp_ln by now apply Rdiv_lt_0_compat. lra.
Qed.

Lemma volterra_above a x b y :
  fits a x -> 0 < b -> 0 < y -> x - x * b / y - a * (ln y - ln b) <= volterra a x.
Proof.
  intros [[-> ?]|[? ?]] ? ?; unfold volterra.
  - enough (0 <= x * b / y) by lra. apply Rdiv_le_0_compat; nra.
  - assert (bound : ln (x * b) - ln (a * y) <= x * b / (a * y) - 1) by (apply tangent; nra).
    rewrite !ln_mult in bound by trivial.
    replace (x * b / y) with (a * (x * b / (a * y))) by (field; lra). nra.
Qed.

Lemma volterra_sign a x : fits a x -> 0 <= volterra a x.
Proof. intro fit. generalize (volterra_above a x 1 1 fit). lra. Qed.

Lemma volterra_definite a eps :
  0 <= a -> 0 < eps ->
  exists c, 0 < c /\ forall x, fits a x -> volterra a x < c -> Rabs (x - a) < eps.
Proof.
  intros ? ?. exists (eps * eps / (2 * (eps + 2 * a))). split; [apply Rdiv_lt_0_compat; nra|].
  intros x fit small. apply Rlt_div_r in small; [|lra].
  assert (square : (x - a) * (x - a) <= 2 * (x + a) * volterra a x).
  { pose proof fit as [[-> ?]|[? ?]]; [unfold volterra; nra|].
    assert (lower := volterra_above a x (2 * a) (x + a) fit ltac:(lra) ltac:(lra)).
    assert (upper := tangent (2 * a) (x + a) ltac:(lra) ltac:(lra)).
    replace ((x - a) * (x - a))
      with (2 * (x + a) * (x - x * (2 * a) / (x + a) - a * ((x + a) / (2 * a) - 1)))
      by (field; lra).
    apply Rmult_le_compat_l; nra. }
  pose proof (volterra_sign a x fit). set (v := volterra a x) in *. set (D := Rabs (x - a)).
  assert (D * D <= 2 * (D + 2 * a) * v) by (unfold D, Rabs; destruct Rcase_abs; nra).
  apply Rnot_le_lt. intro far.
  assert (2 * v < eps) by nra. assert (0 <= (D - eps) * (D + eps - 2 * v)) by nra. lra.
Qed.

Lemma volterra_scale c a x : 0 <= c -> fits a x -> volterra (c * a) (c * x) = c * volterra a x.
Proof.
  unfold volterra. intros [?| <-] [[-> ?]|[? ?]]; try ring. rewrite !ln_mult by trivial. ring.
Qed.

Lemma volterra_sum a b x y :
  fits a x -> fits b y -> volterra (a + b) (x + y) <= volterra a x + volterra b y.
Proof.
  intros one two. destruct (fits_sum _ _ _ _ one two) as [[? _]|[base total]].
  - assert (a = 0 /\ b = 0) as [-> ->] by (unfold fits in *; lra). unfold volterra. lra.
  - generalize (volterra_above _ _ _ _ one base total) (volterra_above _ _ _ _ two base total).
    assert (x * (a + b) / (x + y) + y * (a + b) / (x + y) = a + b) by (field; lra).
    unfold volterra at 3. lra.
Qed.

Lemma volterra_saturated alpha a x :
  0 <= alpha -> fits a x ->
  volterra (saturated alpha a) (saturated alpha x) <= volterra a x / (a * alpha + 1).
Proof.
  intros ? fit. unfold volterra, saturated.
  assert (0 < a * alpha + 1 /\ 0 < x * alpha + 1) as [at_a at_x] by (destruct fit; nra).
  set (A := a * alpha + 1) in *. set (X := x * alpha + 1) in *.
  assert (logs : a * (ln (x / X) - ln (a / A)) = a * (ln x - ln a) - a * (ln X - ln A)).
  { destruct fit as [[-> ?]|[? ?]]; [ring|]. rewrite !ln_div by trivial. ring. }
  assert (a * (ln X - ln A) <= a * (X / A - 1))
    by (apply Rmult_le_compat_l; [destruct fit; lra|now apply tangent]).
  assert (0 <= alpha * ((x - a) * (x - a)) / (A * X)).
  { apply Rdiv_le_0_compat; [apply Rmult_le_pos; [|apply Rle_0_sqr]|]; nra. }
  assert (alpha * ((x - a) * (x - a)) / (A * X) = x - x * A / X - a * (X / A - 1))
    by (unfold A, X in *; field; lra).
  apply (Rle_div_r _ _ A); trivial.
  replace (_ * A) with (x * A / X - a - a * (ln (x / X) - ln (a / A))) by (field; lra). lra.
Qed.

(** The left side is the derivative of [volterra a x] when x' = u - k x. *)
Lemma volterra_stage k a x u :
  fits a x -> fits (k * a) u -> (1 - a / x) * (u - k * x) <= volterra (k * a) u - k * volterra a x.
Proof.
  intros [[-> ?]|[base value]] fit; [unfold volterra; lra|].
  generalize (volterra_above _ _ _ _ fit base value).
  replace ((1 - a / x) * (u - k * x)) with (u - k * x - u * a / x + k * a) by (field; lra).
  unfold volterra at 3. lra.
Qed.

(** The same when x' = (m + b) a - (m + f) x, the equation of the susceptibles. *)
Lemma volterra_susceptible m a x b f :
  0 <= m -> 0 < a -> 0 < x -> fits b f ->
  (1 - a / x) * ((m + b) * a - (m + f) * x)
  <= - m * volterra a x + a * volterra b f - volterra (a * b) (x * f).
Proof.
  intros ? ? ? fit. unfold volterra.
  assert (logs : a * b * (ln (x * f) - ln (a * b)) = a * b * (ln x - ln a + ln f - ln b)).
  { destruct fit as [[-> ?]|[? ?]]; [ring|]. rewrite !ln_mult by trivial. ring. }
  assert (0 <= (m + b) * a * (a / x - 1 - (ln a - ln x))).
  { apply Rmult_le_pos; [destruct fit; nra|]. generalize (tangent x a). lra. }
  replace ((1 - a / x) * _) with ((m + b) * a * (1 - a / x) - (m + f) * (x - a)) by (field; lra).
  lra.
Qed.
