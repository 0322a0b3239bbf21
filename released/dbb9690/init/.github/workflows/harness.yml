name: harness
on: [push, pull_request]

jobs:
  suite:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: npm ci
      - run: npx harness run suite --reporter list --reporter github --reporter html
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: harness-report
          path: out
