/** The values of `i_category`. */
export const CATEGORIES = [
  ...['Books', 'Children', 'Electronics', 'Home', 'Jewelry'],
  ...['Men', 'Music', 'Shoes', 'Sports', 'Women'],
];

/** The values of `d_day_name`. */
export const WEEKDAYS = [
  'Sunday',
  'Monday',
  'Tuesday',
  'Wednesday',
  'Thursday',
  'Friday',
  'Saturday',
];
