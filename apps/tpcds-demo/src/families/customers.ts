import { FeatureFamily } from '@featureloom/features';

/** Who buys an item, or buys at an outlet. The `c_` and `ca_` columns come from the core's joiners. */
export class Customers extends FeatureFamily {
  constructor(private readonly customerKey: string) {
    super();
  }

  totalCustomers = this.multipliable(() => ({
    name: 'total_custs',
    aggFunc: 'countDistinct',
    baseCol: this.customerKey,
  }));

  preferredShare = this.multipliable({
    name: 'preferred_share',
    aggFunc: 'share',
    baseCol: "c_preferred_cust_flag = 'Y'",
    description: 'The share of order lines bought by preferred customers.',
  });

  meanAge = this.multipliable({
    name: 'mean_age',
    aggFunc: 'mean',
    baseCol: 'year(d_date) - c_birth_year',
  });

  statesReached = this.multipliable({
    name: 'states_reached',
    aggFunc: 'countDistinct',
    baseCol: 'ca_state',
  });
}
