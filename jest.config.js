module.exports = {
  roots: ['<rootDir>/packages', '<rootDir>/transforms'],
  // Jest leaves a core free by default, which on two cores means no parallelism at all.
  maxWorkers: '100%',
  testMatch: ['**/*.test.ts'],
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022', transform: { useDefineForClassFields: false } } }] },
};
