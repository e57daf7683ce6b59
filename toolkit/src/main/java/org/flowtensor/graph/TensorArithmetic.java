package org.flowtensor.graph;

import java.util.List;
import org.flowtensor.tensor.Tensor;

/**
 * The arithmetic of {@link Expr}, which keeps a tensor's axes and so gives a {@link TensorExpr}.
 */
abstract sealed class TensorArithmetic extends Expr permits TensorExpr {
  TensorArithmetic(String name, String kind, int size, Operation operation, List<Expr> inputs) {
    super(name, kind, size, operation, inputs);
  }

  @Override
  public TensorExpr named(String newName) {
    return (TensorExpr) super.named(newName);
  }

  @Override
  public TensorExpr plus(Expr other) {
    return (TensorExpr) super.plus(other);
  }

  @Override
  public TensorExpr plus(double... other) {
    return (TensorExpr) super.plus(other);
  }

  /** The sum with a tensor that has no gaps. */
  public TensorExpr plus(Tensor other) {
    return plus(TensorExpr.of(other));
  }

  @Override
  public TensorExpr minus(Expr other) {
    return (TensorExpr) super.minus(other);
  }

  @Override
  public TensorExpr minus(double... other) {
    return (TensorExpr) super.minus(other);
  }

  /** The difference from a tensor that has no gaps. */
  public TensorExpr minus(Tensor other) {
    return minus(TensorExpr.of(other));
  }

  @Override
  public TensorExpr times(Expr other) {
    return (TensorExpr) super.times(other);
  }

  @Override
  public TensorExpr times(double... other) {
    return (TensorExpr) super.times(other);
  }

  /** The product, cell by cell, with a tensor that has no gaps. */
  @Override
  public TensorExpr times(Tensor other) {
    return times(TensorExpr.of(other));
  }

  @Override
  public TensorExpr over(Expr other) {
    return (TensorExpr) super.over(other);
  }

  @Override
  public TensorExpr over(double... other) {
    return (TensorExpr) super.over(other);
  }

  /** The quotient by a tensor that has no gaps. */
  public TensorExpr over(Tensor other) {
    return over(TensorExpr.of(other));
  }

  @Override
  public TensorExpr max(Expr other) {
    return (TensorExpr) super.max(other);
  }

  @Override
  public TensorExpr max(double... other) {
    return (TensorExpr) super.max(other);
  }

  /** The larger of this and a tensor that has no gaps. */
  public TensorExpr max(Tensor other) {
    return max(TensorExpr.of(other));
  }

  @Override
  public TensorExpr min(Expr other) {
    return (TensorExpr) super.min(other);
  }

  @Override
  public TensorExpr min(double... other) {
    return (TensorExpr) super.min(other);
  }

  /** The smaller of this and a tensor that has no gaps. */
  public TensorExpr min(Tensor other) {
    return min(TensorExpr.of(other));
  }

  @Override
  public TensorExpr pow(Expr exponent) {
    return (TensorExpr) super.pow(exponent);
  }

  @Override
  public TensorExpr pow(double exponent) {
    return (TensorExpr) super.pow(exponent);
  }

  @Override
  public TensorExpr negate() {
    return (TensorExpr) super.negate();
  }

  @Override
  public TensorExpr square() {
    return (TensorExpr) super.square();
  }

  @Override
  public TensorExpr sqrt() {
    return (TensorExpr) super.sqrt();
  }

  @Override
  public TensorExpr abs() {
    return (TensorExpr) super.abs();
  }

  @Override
  public TensorExpr exp() {
    return (TensorExpr) super.exp();
  }

  @Override
  public TensorExpr log() {
    return (TensorExpr) super.log();
  }

  @Override
  public TensorExpr tanh() {
    return (TensorExpr) super.tanh();
  }

  @Override
  public TensorExpr logistic() {
    return (TensorExpr) super.logistic();
  }

  @Override
  public TensorExpr softplus() {
    return (TensorExpr) super.softplus();
  }
}
