import { FeatureFamily } from '@featureloom/features';

export interface ReturnsColumns {
  readonly quantity: string;
  readonly amount: string;
  readonly loss: string;
}

/** What came back, counted on the day of the return. */
export class Returns extends FeatureFamily {
  constructor(private readonly columns: ReturnsColumns) {
    super();
  }

  totalReturns = this.multipliable({ name: 'total_returns', aggFunc: 'count' });

  returnedQuantity = this.multipliable(() => ({
    name: 'returned_quantity',
    aggFunc: 'sum',
    baseCol: this.columns.quantity,
  }));

  returnedAmount = this.multipliable(() => ({
    name: 'returned_amount',
    aggFunc: 'sum',
    baseCol: this.columns.amount,
  }));

  /** A temporary feature is computed for others to use, and is not in the result. */
  returnLoss = this.multipliable(() => ({
    name: 'return_loss',
    aggFunc: 'sum',
    baseCol: this.columns.loss,
    isTemporary: true,
  }));

  lossPerReturn = this.multipliable({
    name: 'loss_per_return',
    expr: 'return_loss / total_returns',
  });
}
